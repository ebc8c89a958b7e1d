import { SoftCard, type Quintuplet } from "@wlancore/sim";
import { describe, expect, test } from "vitest";
import { describeEap, type MobilityMode } from "./index.ts";
import { akaPrimeKeys, primeCkIk } from "./keys.ts";
import { CREDENTIALS, Lab, on, rewrite, type Setup } from "./testing/lab.ts";

function changeQuintuplet(
  change: (quintuplet: Quintuplet) => Partial<Quintuplet>,
  primed?: boolean,
): Setup["answer"] {
  return (_, answer) =>
    answer.kind === "quintuplet"
      ? { ...answer, primed, quintuplet: { ...answer.quintuplet, ...change(answer.quintuplet) } }
      : undefined;
}

describe.each(["aka", "aka-prime"] as const)("%s", (method) => {
  test("a SIM whose SQN is ahead resynchronizes", () => {
    const lab = new Lab(method);
    lab.card = new SoftCard(CREDENTIALS, 2 ** 40);
    const run = lab.run({ server: { askIdentity: "always" } });
    expect(run.requests).toEqual(["Identity ANY", "Challenge", "Challenge"]);
    expect(run.peer).toMatchObject({ kind: "accepted", resynchronized: true });
  });

  test("a second AUTS fails", () => {
    const lab = new Lab(method);
    lab.card = new SoftCard(CREDENTIALS, 2 ** 40);
    const stale = new Lab(method).service;
    const run = lab.run({ answer: (question) => stale.answer({ ...question, resync: undefined }) });
    expect(run.server).toMatchObject({ kind: "rejected", cause: "resync-failed" });
    expect(run.requests).toEqual(["Challenge", "Challenge", "Notification 16384"]);
  });

  test.each([
    ["value", ({ xres }: Quintuplet) => ({ xres: Buffer.alloc(xres.length) })],
    ["length", ({ xres }: Quintuplet) => ({ xres: xres.subarray(0, 4) })],
  ])("a RES of the wrong %s is told apart from a wrong MAC", (_, change) => {
    const { server } = new Lab(method).run({ answer: changeQuintuplet(change) });
    expect(server).toMatchObject({ kind: "rejected", cause: "wrong-res" });
  });

  test("a vector that EAP cannot carry is refused", () => {
    const { server } = new Lab(method).run({ answer: changeQuintuplet(() => ({ autn: Buffer.alloc(24) })) });
    expect(server).toMatchObject({ kind: "rejected", cause: "unusable-vector" });
  });

  test("AT_CHECKCODE exposes a changed identity request", () => {
    const attributes = { AT_ANY_ID_REQ: undefined, AT_PERMANENT_ID_REQ: true } as const;
    const tamper = on(/Request.*Identity/, (packet) => rewrite(packet, { attributes }));
    const { peer } = new Lab(method).run({ server: { askIdentity: "always" }, tamper });
    expect(peer).toMatchObject({ kind: "rejected", cause: "wrong-checkcode" });
  });

  test.each(["trusted", "untrusted", undefined] as const)(
    "the peer learns that the access is %s",
    (trust) => {
      expect(new Lab(method).run({ server: { trust } }).peer).toMatchObject({ kind: "accepted", trust });
    },
  );

  test.each<[MobilityMode[], MobilityMode[], MobilityMode | undefined]>([
    [["dsmipv6", "nbm"], ["nbm", "dsmipv6"], "dsmipv6"],
    [["mipv4", "dsmipv6", "nbm"], ["nbm", "dsmipv6"], "nbm"],
    [["mipv4"], ["nbm"], "nbm"],
    [[], ["nbm"], undefined],
    [["nbm"], [], undefined],
  ])("IPMS: a device with %j and a network with %j select %s", (device, network, mobilityMode) => {
    const run = new Lab(method).run({ peer: { mobilityModes: device }, server: { mobilityModes: network } });
    expect(run.server).toMatchObject({ kind: "accepted", mobilityMode });
    expect(run.peer).toMatchObject({ kind: "accepted", mobilityMode });
  });
});

describe("EAP-AKA'", () => {
  test("a vector may already hold CK' and IK', which EAP-AKA cannot use", () => {
    const answer = changeQuintuplet((quintuplet) => primeCkIk(quintuplet, "WLAN", quintuplet.autn), true);
    expect(new Lab("aka-prime").run({ answer }).peer?.kind).toBe("accepted");
    expect(new Lab("aka").run({ answer }).server).toMatchObject({ cause: "unusable-vector" });
  });

  test.each([
    ["WLAN", "WLAN:extra", { kind: "accepted" }],
    ["WLAN:extra", "WLAN", { kind: "accepted" }],
    ["WLAN", "HRPD", { cause: "wrong-network-name" }],
    [undefined, "", { cause: "wrong-network-name" }],
  ])("a peer on %s meets a server that names %j", (ours, theirs, outcome) => {
    const run = new Lab("aka-prime").run({ peer: { networkName: ours }, server: { networkName: theirs } });
    expect(run.peer).toMatchObject(outcome);
  });

  test("a context is not used in another access network", () => {
    const lab = new Lab("aka-prime");
    lab.run();
    expect(lab.run({ server: { networkName: "HRPD" } }).requests).toEqual(["Identity FULLAUTH", "Challenge"]);
  });

  test("both ends check the AMF separation bit", () => {
    const autn = Buffer.alloc(16);
    expect(new Lab("aka-prime").run({ answer: changeQuintuplet(() => ({ autn })) }).server).toMatchObject({
      cause: "unusable-vector",
    });
    const tamper = on(/Request/, (packet) => rewrite(packet, { attributes: { AT_AUTN: autn } }));
    expect(new Lab("aka-prime").run({ tamper }).peer).toMatchObject({
      cause: "autn-rejected",
      detail: expect.stringContaining("separation"),
    });
  });

  test.each([[[]], [[2]], [[1, 1]]])("the peer refuses the AT_KDF list %j", (AT_KDF) => {
    const tamper = on(/Request/, (packet) => rewrite(packet, { attributes: { AT_KDF } }));
    expect(new Lab("aka-prime").run({ tamper }).peer).toMatchObject({ kind: "rejected", cause: "no-kdf" });
  });

  test.each([
    [[1, 2, 1], undefined],
    [[1], "no-kdf"],
  ])("the peer asks for its function, and then meets the list %j", (AT_KDF, cause) => {
    const lab = new Lab("aka-prime");
    const answer = lab.service.answer({ kind: "need-vector", imsi: "", method: "aka-prime" });
    const { quintuplet } = answer.kind === "quintuplet" ? answer : expect.unreachable();
    const peer = lab.newPeer();
    const keys = akaPrimeKeys(peer.identity(), primeCkIk(quintuplet, "WLAN", quintuplet.autn), "WLAN");
    const challenge = (kdfs: number[]) => {
      const attributes = {
        AT_RAND: [quintuplet.rand],
        AT_AUTN: quintuplet.autn,
        AT_KDF: kdfs,
        AT_KDF_INPUT: Buffer.from("WLAN"),
      };
      const output = peer.handle(rewrite(Buffer.of(1, 0, 0, 8, 50, 1, 0, 0), { attributes, keys }));
      return output.kind === "send" ? output : expect.unreachable();
    };
    expect(describeEap(challenge([2, 1]).packet).attributes).toEqual(["AT_KDF"]);
    expect(challenge(AT_KDF).failure?.cause).toBe(cause);
  });

  test("the server refuses a request for another function", () => {
    const tamper = on(/Response.*Challenge/, (packet) =>
      rewrite(packet, { subtype: "challenge", attributes: { AT_KDF: [1] } }),
    );
    expect(new Lab("aka-prime").run({ tamper }).server).toMatchObject({ kind: "rejected", cause: "no-kdf" });
  });
});
