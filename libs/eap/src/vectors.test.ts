import { testVectors } from "#test/vectors.ts";
import { fromHex, type Random } from "@wlancore/bytes";
import type { Card, Triplet } from "@wlancore/sim";
import { expect } from "vitest";
import { EapPeer, EapServer, type Answer, type FastKeys, type PeerMemory } from "./index.ts";
import { akaPrimeKeys, primeCkIk } from "./keys.ts";

testVectors("eap-aka-prime.json", (vector) => {
  const raw = { ck: fromHex(vector.ck), ik: fromHex(vector.ik) };
  const primed = primeCkIk(raw, vector.networkNameText, fromHex(vector.autn));
  expect(primed).toEqual({ ck: fromHex(vector.ckPrime), ik: fromHex(vector.ikPrime) });
  expect(akaPrimeKeys(Buffer.from(vector.identityText), primed, vector.networkNameText)).toMatchObject({
    kEncr: fromHex(vector.kEncr),
    kAut: fromHex(vector.kAut),
    masterKey: fromHex(vector.kRe),
    msk: fromHex(vector.msk),
    emsk: fromHex(vector.emsk),
  });
});

function scripted(...values: string[]): Random {
  return () => fromHex(values.shift() ?? "");
}

function cardOf(triplets: Triplet[]): Card {
  return {
    authenticate: () => ({ kind: "rejected", detail: "a 2G SIM" }),
    runGsmAlgorithm: (rand) => triplets.find((triplet) => triplet.rand.equals(rand)) ?? expect.unreachable(),
  };
}

// Both ends must produce the RFC's packets, octet for octet.
testVectors("eap-sim.json", (vector) => {
  const fast = "counter" in vector;
  const keys: FastKeys = {
    method: "sim",
    masterKey: fromHex(vector.mk),
    kEncr: fromHex(vector.kEncr),
    kAut: fromHex(vector.kAut),
    counter: 0,
  };
  const triplets: Triplet[] = (vector.triplets ?? []).map(
    ({ rand, sres, kc }: Record<keyof Triplet, string>) => ({
      rand: fromHex(rand),
      sres: fromHex(sres),
      kc: fromHex(kc),
    }),
  );
  const next = { nextPseudonym: vector.nextPseudonymText, nextReauthId: vector.nextReauthIdText };
  const answers: Answer[] = fast
    ? [{ kind: "fast", context: { ...keys, imsi: "244070100000001" }, ...next }]
    : [
        { kind: "subscriber", imsi: "244070100000001", methods: ["sim"] },
        { kind: "triplets", triplets, ...next },
      ];

  const memory: PeerMemory = fast ? { fast: { reauthId: vector.identityText, keys } } : {};
  const peer = new EapPeer({
    card: cardOf(triplets),
    permanentIdentity: () => vector.identityText,
    realm: "eapsim.foo",
    methods: ["sim"],
    memory,
    random: scripted(fast ? vector.responseIv : vector.nonceMt),
  });
  const server = new EapServer({
    identity: Buffer.from(vector.identityText),
    identifier: 0,
    askIdentity: "if-unresolved",
    methods: ["sim"],
    networkName: "WLAN",
    random: fast ? scripted(vector.nonceS, vector.requestIv) : scripted(vector.requestIv),
  });

  const packets: Buffer[] = [];
  const toPeer = (packet: Buffer) => {
    const reply = peer.handle(packet);
    packets.push(packet, ...(reply.kind === "send" ? [reply.packet] : []));
    return reply;
  };
  let reply = toPeer(fromHex(vector.packets.identityRequest));
  let output = server.start();
  while (reply.kind === "send") {
    while (!("packet" in output)) output = server.handle(answers.shift() ?? { kind: "authorized" });
    reply = toPeer(output.packet);
    if (reply.kind === "send") output = server.handle({ kind: "eap", packet: reply.packet });
  }

  expect(packets.map((packet) => packet.toString("hex"))).toEqual(Object.values(vector.packets));
  const outcome = { kind: "accepted", fast, msk: fromHex(vector.msk), emsk: fromHex(vector.emsk) };
  const left = { ...keys, counter: vector.counter ?? 0 };
  expect(output).toMatchObject({ ...outcome, next: { context: left } });
  expect(reply).toMatchObject(outcome);
  expect(memory.fast).toEqual({ reauthId: vector.nextReauthIdText, keys: left });
});
