/** A small gateway and RADIUS server for many devices, which can be told to break each rule. */
import { generateKeyPairSync } from "node:crypto";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createDatapath } from "@wlancore/datapath";
import { EapServer, type Answer, type Question } from "@wlancore/eap";
import * as ike from "@wlancore/ike";
import { addressOf } from "@wlancore/ip";
import { checked } from "@wlancore/platform/config";
import * as radius from "@wlancore/radius";
import { createAlgorithm, makeQuintuplet } from "@wlancore/sim";
import { onTestFinished } from "vitest";
import { seededRandom } from "#test/random.ts";
import type { Core, CoreSession, Target, TestSubscriber } from "../api.ts";

export interface Rules {
  maxChildSas?: number;
  maxIkeSas?: number;
  /** Evicts the second oldest. */
  sparesOldest?: boolean;
  carriesNothing?: boolean;
  /** Installs each child SA this late. */
  stallsMs?: number;
  /** Keeps a session on its list after the Delete. */
  leaks?: boolean;
  /** Ignores the first IKE_SA_INIT of each device. */
  lossy?: boolean;
}

const random = seededRandom("load");
const CREDENTIALS = { algorithm: "milenage", k: random(16), opc: random(16) } as const;
const HOST = "198.18.0.1";
const SECRET = "shared";

export function subscribers(count: number): TestSubscriber[] {
  return Array.from({ length: count }, (_, n) => ({
    imsi: `0010100${String(n).padStart(8, "0")}`,
    credentials: CREDENTIALS,
  }));
}

let sqn = 0;

function conversation(identity: Buffer) {
  const imsi = identity.toString().slice(1).split("@")[0];
  const answer = ({ kind }: Question): Answer => {
    if (kind === "resolve" && imsi.length < 15) return { kind: "refused", cause: "user-unknown", detail: "" };
    if (kind === "resolve") return { kind: "subscriber", imsi, methods: ["aka"] };
    if (kind === "authorize") return { kind: "authorized" };
    const input = { rand: random(16), sqn: (sqn += 32), amf: 0 };
    return { kind: "quintuplet", quintuplet: checked(makeQuintuplet(createAlgorithm(CREDENTIALS), input)) };
  };
  const server = new EapServer({
    identity,
    askIdentity: "if-unresolved",
    methods: ["aka"],
    networkName: "WLAN",
    random,
  });
  const next = (packet?: Buffer) => {
    let output = packet ? server.handle({ kind: "eap", packet }) : server.start();
    while (!("packet" in output)) output = server.handle(answer(output as Question));
    return output;
  };
  return { imsi, next };
}

const config: ike.ResponderConfig = {
  ...ike.DEFAULT_RESPONDER_SETTINGS,
  ...ike.randomSources(random),
  fqdn: "gateway.example",
  credential: { chain: [], privateKey: generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey },
  cookieSecret: random(32),
};

interface Entry {
  id: string;
  imsi: string;
  session: ike.ResponderSession;
  feed(input: ike.ResponderInput): void;
}

export async function startCore(rules: Rules = {}) {
  const { maxChildSas = 1000, maxIkeSas = 1000 } = rules;
  const bySpi = new Map<string, Entry>();
  const byInitiatorSpi = new Map<string, Entry>();
  const byImsi = new Map<string, Entry[]>();
  const seenInits = new Set<string>();
  const tunnels = new Set<Entry>();
  const log = { initialContacts: 0, removals: 0, accounting: [] as number[] };
  let serial = 1;

  function admit(entry: Entry, initialContact: boolean) {
    const older = (byImsi.get(entry.imsi) ?? []).filter((other) => tunnels.has(other));
    byImsi.set(entry.imsi, [...older, entry]);
    if (initialContact) log.initialContacts++;
    if (older.length < maxIkeSas) return;
    older[rules.sparesOldest ? 1 : 0].feed({ kind: "delete", cause: "ike-sa-limit", detail: "" });
  }

  function serve(session: ike.ResponderSession) {
    const id = String(++serial);
    const ipv4 = Buffer.of(198, 18, serial >> 8, serial & 0xff);
    let eap: ReturnType<typeof conversation>;
    let added = false;
    const feed = (input: ike.ResponderInput) => {
      session.handle(input, Date.now());
      for (let output; (output = session.poll());) act(output);
    };
    const entry = { id, imsi: "", session, feed };
    const relay = (packet?: Buffer) => {
      const output = eap.next(packet);
      const refusal = { cause: "refused", detail: "", eapFailure: output.packet };
      if (output.kind === "rejected") feed({ kind: "refuse", refusal });
      else
        feed(
          output.kind === "accepted"
            ? { ...output, kind: "eap-success" }
            : { ...output, kind: "eap-request" },
        );
    };
    const install = ({ child, replaces }: Extract<ike.ResponderOutput, { kind: "child-installed" }>) => {
      if (!added) datapath.addTunnel({ id, breakout: "net", ipv4, path: { local, peer: child.path.remote } });
      added = true;
      const keys = { inboundKeys: child.keysIn, outboundKeys: child.keysOut };
      const spis = { inboundSpi: child.spiIn, outboundSpi: child.spiOut };
      datapath.addChildSa(id, { ...child, ...keys, ...spis, udpEncapsulated: true, sending: !replaces });
    };
    const act = (output: ike.ResponderOutput) => {
      switch (output.kind) {
        case "send":
          return datapath.sendIke(output.datagram.octets, { local, peer: output.datagram.remote });
        case "spi-added":
          return bySpi.set(output.spi, entry);
        case "eap-start":
          eap = conversation(output.idi.data);
          entry.imsi = eap.imsi;
          return relay();
        case "eap-response":
          return relay(output.packet);
        case "tunnel-request":
          admit(entry, output.request.initialContact);
          tunnels.add(entry);
          return feed({
            kind: "grant",
            grant: { ipv4, dns: [addressOf(HOST)], pcscf: [], maxChildren: maxChildSas },
          });
        case "child-installed":
          if (rules.carriesNothing) return;
          return rules.stallsMs ? setTimeout(install, rules.stallsMs, output) : install(output);
        case "child-switched":
          datapath.setSending(output.from, false);
          return datapath.setSending(output.to, true);
        case "child-removed":
          return datapath.removeChildSa(output.spiIn);
        case "moved":
          return datapath.moveTunnel(id, { local, peer: output.path.remote });
        case "closed":
          return rules.leaks || tunnels.delete(entry);
      }
    };
    feed({ kind: "tick" });
    return entry;
  }

  const datapath = createDatapath("gateway", {
    ike(octets, { peer }) {
      const datagram = { octets, local, remote: peer, natT: true };
      const { localSpi, spiI } = checked(ike.peek(octets));
      const known = localSpi ? bySpi.get(localSpi) : byInitiatorSpi.get(spiI);
      if (known || localSpi) return known?.feed({ kind: "datagram", datagram });
      if (rules.lossy && !seenInits.has(spiI)) return void seenInits.add(spiI);
      const opened = ike.acceptInit(config, datagram, { nowMs: Date.now(), demandCookie: false });
      if (opened.kind === "accepted") byInitiatorSpi.set(spiI, serve(opened.session));
      else if ("reply" in opened) datapath.sendIke(opened.reply.octets, { local, peer });
    },
    fault: (_, detail) => console.error(detail),
  });
  onTestFinished(() => datapath.close());
  await datapath.addBreakout({ kind: "sandbox", name: "net", mtu: 1400, addresses: [addressOf(HOST)] });
  const local = checked(await datapath.listen({ address: "127.0.0.1", port: 0 }));

  const sessions = (): CoreSession[] =>
    [...tunnels].map(({ id, imsi, session }) => ({ id, imsi, kind: "tunnel", childSas: session.childCount }));
  const counts = { registrations: null, wlanSessions: null, grants: null, addresses: null, filters: null };
  const core: Core = {
    provision: async ({ usims }) => subscribers(usims),
    remove: async () => void log.removals++,
    childSaLimit: async () => rules.maxChildSas,
    sessions: async () => sessions(),
    counts: async () => ({ ...counts, tunnels: tunnels.size }),
    remnants: async () => [],
    traceOf: async ({ imsi }) => `trace-${imsi}`,
    usage: async () => [{ name: "epdg", cpuSeconds: performance.now() / 2000, residentBytes: 1e8 }],
  };
  const port = await startRadius(log.accounting);
  const target: Target = {
    gateways: [{ host: local.address, port: local.port, cas: [] }],
    pingAddress: HOST,
    radius: { host: "127.0.0.1", port, accountingPort: port, secret: SECRET },
  };
  return { core, target, tunnels, log };
}

async function startRadius(accounting: number[]) {
  const { Attr, Code } = radius;
  const conversations = new Map<string | undefined, ReturnType<typeof conversation>>();
  const respond = (request: radius.Packet): radius.Message => {
    if (request.code === Code.AccountingRequest) {
      accounting.push(radius.find(request, Attr.AcctStatusType)!);
      return { code: Code.AccountingResponse, attributes: [] };
    }
    const name = radius.find(request, Attr.UserName)!;
    const first = !radius.find(request, Attr.State);
    if (first) conversations.set(name, conversation(Buffer.from(name)));
    const output = conversations.get(name)!.next(first ? undefined : radius.findEap(request));
    const eap = radius.eapAttributes(output.packet);
    if (output.kind === "rejected") return { code: Code.AccessReject, attributes: eap };
    if (output.kind === "send") {
      return { code: Code.AccessChallenge, attributes: [...eap, radius.attribute(Attr.State, random(8))] };
    }
    const keys = radius.hideMppeKeys(radius.mppeKeysOf(output.msk), request, SECRET, random);
    return { code: Code.AccessAccept, attributes: [...eap, ...keys] };
  };
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  socket.on("message", (datagram, { port, address }) => {
    const request = checked(radius.verifyRequest(checked(radius.decodePacket(datagram)), SECRET));
    socket.send(checked(radius.signResponse(respond(request), request, SECRET)), port, address);
  });
  await once(socket, "listening");
  onTestFinished(() => void socket.close());
  return socket.address().port;
}
