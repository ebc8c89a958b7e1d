import { expect, test } from "vitest";
import { until } from "../support/wait.ts";
import { Core, INSIDE } from "./core.ts";
import { Capture, ping } from "./peers/index.ts";

const core = new Core();
const { lab } = core;

test("after kill -9 of the epdg strongSwan's tunnel carries on and rekeys, and an old packet is not delivered again", async () => {
  const { device, core: far } = core.network;
  const [card, phone] = [await lab.add(), await core.phone()];
  const { sa } = await core.attach(phone, card, { esp: "aes128gcm16" });
  const listener = far.spawn(process.execPath, [
    "-e",
    `require("dgram").createSocket("udp4").bind(9,()=>console.log("up")).on("message",(m)=>console.log("got",String(m)))`,
  ]);
  await listener.waitForLog(/up/);
  const send = (text: string) => device.must("bash", ["-c", `printf ${text} >/dev/udp/${INSIDE.ipv4}/9`]);
  const capture = await Capture.start(far);
  await send("before");
  await listener.waitForLog(/got before/);
  await capture.stop();
  const [{ "udp.payload": old }] = await capture.fields(["udp.payload"], {
    filter: `esp && ip.src == ${device.ipv4}`,
  });
  const replay = () =>
    device.must(process.execPath, [
      "-e",
      `const s=require("dgram").createSocket("udp4");s.send(Buffer.from("${old}","hex"),4500,"${far.ipv4}",()=>s.close())`,
    ]);
  const [{ sqn }, from] = [await lab.json("subscribers", "show", card.imsi), phone.log.length];

  process.kill(await lab.pid("epdg"), "SIGKILL");
  await until("traffic", async () => {
    await replay();
    return (await ping(device, INSIDE.ipv4, { count: 1, timeoutSeconds: 0.2 })).received;
  });
  await replay();
  await phone.rekeyChild("phone-1");
  expect(await phone.sas()).toMatchObject([{ initiatorSpi: sa!.initiatorSpi }]);
  await phone.rekeyIke("phone");
  await send("after");
  await listener.waitForLog(/got after/);

  expect(listener.stdout.match(/got before/g)).toHaveLength(1);
  expect(phone.log.slice(from)).not.toContain("IKE_AUTH");
  expect(await lab.json("subscribers", "show", card.imsi)).toMatchObject({ sqn });
});
