import { generateKeyPairSync } from "node:crypto";
import { createDatapath } from "@wlancore/datapath";
import * as ike from "@wlancore/ike";
import { onTestFinished } from "vitest";
import { akaConversation, random, valueOf } from "./aaa.ts";

const config: ike.ResponderConfig = {
  ...ike.DEFAULT_RESPONDER_SETTINGS,
  ...ike.randomSources(random),
  fqdn: "gateway.example",
  credential: { chain: [], privateKey: generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey },
  cookieSecret: random(32),
};

/** IKE and EAP-only authentication for one device at a time, and no ESP. Each tunnel request gets `verdict`. */
export async function startGateway(verdict: ike.ResponderInput, address = "127.0.0.1", port = 0) {
  let session: ike.ResponderSession | undefined;
  let converse: ReturnType<typeof akaConversation>;
  const relay = (packet?: Buffer): ike.ResponderInput => {
    const output = converse(packet);
    return output.kind === "accepted"
      ? { ...output, kind: "eap-success" }
      : { ...output, kind: "eap-request" };
  };
  const receive = (datagram: ike.Datagram) => {
    const opened = ike.acceptInit(config, datagram, { nowMs: Date.now(), demandCookie: false });
    if (opened.kind === "accepted") session = opened.session;
    else session?.handle({ kind: "datagram", datagram }, Date.now());
    for (let output; (output = session?.poll());) {
      if (output.kind === "send")
        datapath.sendIke(output.datagram.octets, { local, peer: output.datagram.remote });
      if (output.kind === "eap-start") converse = akaConversation(output.idi.data);
      if (output.kind === "eap-start") session?.handle(relay(), Date.now());
      if (output.kind === "eap-response") session?.handle(relay(output.packet), Date.now());
      if (output.kind === "tunnel-request") session?.handle(verdict, Date.now());
    }
  };
  const datapath = createDatapath("gateway", {
    ike: (octets, { peer }) => receive({ octets, local, remote: peer, natT: true }),
    fault: (_, detail) => console.error(detail),
  });
  onTestFinished(() => datapath.close());
  const local = valueOf(await datapath.listen({ address, port }));
  return { host: address, port: local.port };
}
