// `npm run bench -- [throughput|cost|voice|capacity[=TUNNELS]]...`, by default all.
import { capacity } from "./capacity.ts";
import { median } from "./median.ts";
import { packetRows } from "./packets.ts";

const PACKETS = ["throughput", "cost", "voice"];
const words = process.argv.length > 2 ? process.argv.slice(2) : [...PACKETS, "capacity"];
const list = (values: number[]) => values.map((value) => Number(value.toPrecision(3))).join(" ");

const unknown = words.find((word) => !PACKETS.includes(word) && !/^capacity(=[1-9]\d*0)?$/.test(word));
if (unknown) {
  console.error(
    `No benchmark is named "${unknown}". There are ${PACKETS.join(", ")} and capacity[=TUNNELS].`,
  );
  process.exit(2);
}

const packets = words.filter((word) => PACKETS.includes(word));
const rows = packets.length > 0 ? await packetRows(new RegExp(packets.join("|"))) : [];
for (const { work, unit, ours, peer, target, lowerIsBetter } of rows) {
  const ratio = (median(ours) / median(peer)).toFixed(2);
  console.log(`${work}, ${unit}\n  ours ${list(ours)}, peer ${list(peer)}`);
  console.log(
    `  ${ratio} times the peer's; the target is ${lowerIsBetter ? "at most" : "at least"} ${target}`,
  );
}
for (const word of words.filter((each) => each.startsWith("capacity")))
  await capacity(Number(word.split("=")[1]) || undefined);
