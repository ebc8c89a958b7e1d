// A gateway for one device that keeps its snapshot in a file, for `loadIn`.
import { generateKeyPairSync, randomBytes } from "node:crypto";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { fromHex, type Result } from "@wlancore/bytes";
import { createDatapath } from "@wlancore/datapath";
import { EapServer, type Answer, type Question } from "@wlancore/eap";
import * as ike from "@wlancore/ike";
import { addressOf } from "@wlancore/ip";
import { createAlgorithm, makeQuintuplet } from "@wlancore/sim";
import { SUBSCRIBER } from "./peers/subscriber.ts";

const GRANT = { ipv4: addressOf("10.45.0.2"), dns: [], pcscf: [], maxChildren: 2 };
const config: ike.ResponderConfig = {
  ...ike.DEFAULT_RESPONDER_SETTINGS,
  ...ike.randomSources(randomBytes),
  fqdn: "gateway.example",
  credential: { chain: [], privateKey: generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey },
  cookieSecret: randomBytes(32),
};
const socket = createSocket("udp4");
const datapath = createDatapath("gateway", {
  ike: (octets, { local, peer }) => receive({ octets, local, remote: peer, natT: true }),
  fault: (_, detail) => console.error(detail),
});
const seen: string[] = [];
let session: ike.ResponderSession | undefined;
let eap: EapServer;
let file: string;
let timer: NodeJS.Timeout | undefined;
let doom = { checkpoints: Infinity, saved: true };

function valueOf<T>(result: Result<T>): T {
  if (!result.ok) throw new Error(result.detail);
  return result.value;
}

export async function start(address: string, host: string, snapshotFile: string) {
  file = snapshotFile;
  await datapath.addBreakout({ kind: "sandbox", name: "apn", mtu: 1400, addresses: [addressOf(host)] });
  socket.on("message", (octets, from) => {
    receive({
      octets,
      local: { address, port: 500 },
      remote: { address: from.address, port: from.port },
      natT: false,
    });
  });
  await once(socket.bind(500, address), "listening");
  valueOf(await datapath.listen({ address, port: 4500 }));
  if (!existsSync(file)) return;
  session = valueOf(ike.restoreResponder(config, readFileSync(file), Date.now()));
  give({ kind: "resume" });
}

export const pid = () => process.pid;
export const count = (kind: string) => seen.filter((it) => it === kind).length;

/** Kills the process at its nth checkpoint from now, before anything that follows it is sent. */
export function dieAt(checkpoints: number, saved: boolean) {
  doom = { checkpoints, saved };
}

function receive(datagram: ike.Datagram) {
  if (session) return give({ kind: "datagram", datagram });
  const outcome = ike.acceptInit(config, datagram, { nowMs: Date.now(), demandCookie: false });
  if (outcome.kind === "accepted") session = outcome.session;
  give({ kind: "tick" });
}

export function give(input: ike.ResponderInput) {
  if (!session) return;
  session.handle(input, Date.now());
  for (let output; (output = session.poll());) act(session, output);
  clearTimeout(timer);
  if (session.deadlineMs) timer = setTimeout(() => give({ kind: "tick" }), session.deadlineMs - Date.now());
}

function act(session: ike.ResponderSession, output: ike.ResponderOutput) {
  const answer = (input: ike.ResponderInput) => session.handle(input, Date.now());
  const open = ({ local, remote }: ike.Path) =>
    datapath.addTunnel({ id: "t", breakout: "apn", path: { local, peer: remote }, ipv4: GRANT.ipv4 });
  seen.push(output.kind === "message" ? `${output.note.direction} ${output.note.exchange}` : output.kind);
  if (output.kind === "checkpoint") {
    const dies = --doom.checkpoints === 0;
    if (!dies || doom.saved) writeFileSync(file, session.snapshot()!);
    if (dies) process.kill(process.pid, "SIGKILL");
  } else if (output.kind === "send") {
    const { octets, local, remote, natT } = output.datagram;
    if (natT) datapath.sendIke(octets, { local, peer: remote });
    else socket.send(octets, remote.port, remote.address);
  } else if (output.kind === "eap-start") {
    const options = { askIdentity: "if-unresolved", methods: ["aka"], networkName: "WLAN" } as const;
    eap = new EapServer({ ...options, identity: output.idi.data, random: randomBytes });
    answer(relay(eap.start()));
  } else if (output.kind === "eap-response")
    answer(relay(eap.handle({ kind: "eap", packet: output.packet })));
  else if (output.kind === "tunnel-request") answer({ kind: "grant", grant: GRANT });
  else if (output.kind === "restored") open(output.path);
  else if (output.kind === "child-installed") {
    const { child, replaces } = output;
    if (count("restored") + count("established") === 0) open(child.path);
    datapath.addChildSa("t", {
      ...child,
      inboundSpi: child.spiIn,
      outboundSpi: child.spiOut,
      inboundKeys: child.keysIn,
      outboundKeys: child.keysOut,
      udpEncapsulated: child.encapsulated,
      sending: replaces === undefined,
    });
  } else if (output.kind === "child-switched") {
    datapath.setSending(output.to, true);
    datapath.setSending(output.from, false);
  } else if (output.kind === "child-removed") datapath.removeChildSa(output.spiIn);
}

function relay(output: ReturnType<EapServer["start"]>): ike.ResponderInput {
  if (!("packet" in output)) return relay(eap.handle(subscriberData(output as Question)));
  return output.kind === "accepted" ? { ...output, kind: "eap-success" } : { ...output, kind: "eap-request" };
}

function subscriberData({ kind }: Question): Answer {
  const { imsi, k, opc } = SUBSCRIBER;
  if (kind === "resolve") return { kind: "subscriber", imsi, methods: ["aka"] };
  if (kind === "authorize") return { kind: "authorized" };
  const algorithm = createAlgorithm({ algorithm: "milenage", k: fromHex(k), opc: fromHex(opc) });
  return {
    kind: "quintuplet",
    quintuplet: valueOf(makeQuintuplet(algorithm, { rand: randomBytes(16), sqn: 32, amf: 0 })),
  };
}
