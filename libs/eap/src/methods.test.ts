import { SoftCard } from "@wlancore/sim";
import { describe, expect, test } from "vitest";
import { NOTIFICATION, type Refusal } from "./index.ts";
import {
  CREDENTIALS,
  IMSI,
  Lab,
  METHODS,
  REALM,
  flipLastOctet,
  on,
  rewrite,
  type Run,
} from "./testing/lab.ts";

const WA = { askIdentity: "always", identifier: 255 } as const;
const BARRED: Refusal = {
  kind: "refused",
  cause: "barred",
  detail: "barred",
  notification: NOTIFICATION.notSubscribed,
};

function expectSuccess({ server, peer }: Run, fast: boolean): void {
  if (server.kind !== "accepted") expect.unreachable(JSON.stringify(server));
  expect(server).toMatchObject({ imsi: IMSI, fast });
  expect(peer).toMatchObject({
    kind: "accepted",
    fast,
    method: server.method,
    msk: server.msk,
    emsk: server.emsk,
  });
}

describe.each(METHODS)("%s", (method) => {
  const ask = method === "sim" ? "Start" : "Identity";
  const start = method === "sim" ? ["Start"] : [];

  test("in a tunnel, a known identity is not asked for again", () => {
    const run = new Lab(method).run();
    expectSuccess(run, false);
    expect(run.requests).toEqual([...start, "Challenge"]);
  });

  test("on Wa it is, and the service resolves it once", () => {
    const lab = new Lab(method);
    const run = lab.run({ server: WA });
    expectSuccess(run, false);
    expect(run.requests).toEqual([`${ask} ANY`, "Challenge"]);
    expect(lab.service.questions.map(({ kind }) => kind)).toEqual(["resolve", "need-vector", "authorize"]);
  });

  test.each([false, true])(
    "fast re-authentications follow a full one (result indications: %s)",
    (resultIndications) => {
      const lab = new Lab(method);
      const result = resultIndications ? ["Notification 32768"] : [];
      expectSuccess(lab.run({ server: { ...WA, resultIndications } }), false);
      const onWa = lab.run({ server: { ...WA, resultIndications } });
      expectSuccess(onWa, true);
      expect(onWa.requests).toEqual([`${ask} ANY`, "Reauthentication", ...result]);
      const inTunnel = lab.run({ server: { resultIndications } });
      expectSuccess(inTunnel, true);
      expect(inTunnel.requests).toEqual(["Reauthentication", ...result]);
      expect(inTunnel.server).toMatchObject({ next: { context: { counter: 2 } } });
    },
  );

  test("a peer may decline result indications", () => {
    const run = new Lab(method).run({
      server: { resultIndications: true },
      peer: { resultIndications: false },
    });
    expectSuccess(run, false);
    expect(run.requests.at(-1)).toBe("Challenge");
  });

  test("a lost context falls back to the pseudonym, and the IMSI stays hidden", () => {
    const lab = new Lab(method);
    lab.run();
    lab.service.contexts.clear();
    const run = lab.run({ server: WA });
    expectSuccess(run, false);
    expect(run.requests).toEqual([`${ask} FULLAUTH`, "Challenge"]);
    expect(Buffer.concat(run.packets).includes(IMSI)).toBe(false);
  });

  test("identity requests escalate to the permanent identity", () => {
    const lab = new Lab(method);
    lab.run();
    lab.service.contexts.clear();
    lab.service.pseudonyms.clear();
    const run = lab.run({ peer: { outerIdentity: "fixed-name" } });
    expectSuccess(run, false);
    expect(run.requests).toEqual([`${ask} ANY`, `${ask} FULLAUTH`, `${ask} PERMANENT`, "Challenge"]);
  });

  test("they end there", () => {
    const run = new Lab(method).run({ peer: { permanentIdentity: () => "nobody" } });
    expect(run.server).toMatchObject({ kind: "rejected", cause: "unresolved-identity" });
    expect(run.requests.slice(2)).toEqual([`${ask} PERMANENT`, "Notification 16384"]);
  });

  test("keys come from a decorated identity as it was sent", () => {
    const lab = new Lab(method);
    const peer = { decorate: (nai: string) => `${REALM}!${nai.split("@")[0]}@Visited.example` };
    expectSuccess(lab.run({ peer, server: WA }), false);
    expectSuccess(lab.run({ peer, server: WA }), true);
  });

  test("the service may answer a re-authentication identity with a full authentication", () => {
    const lab = new Lab(method);
    lab.run();
    const run = lab.run({
      server: WA,
      answer: (_, { kind }) =>
        kind === "fast" ? { kind: "subscriber", imsi: IMSI, methods: [method] } : undefined,
    });
    expectSuccess(run, false);
    expect(run.requests).toEqual([`${ask} ANY`, ...start, "Challenge"]);
  });

  test("a counter that is too small leads to a full authentication", () => {
    const lab = new Lab(method);
    lab.run();
    const fast = lab.memory.fast ?? expect.unreachable();
    lab.memory.fast = { ...fast, keys: { ...fast.keys, counter: 1 } };
    const run = lab.run({ server: WA });
    expectSuccess(run, false);
    expect(run.requests).toEqual([`${ask} ANY`, "Reauthentication", ...start, "Challenge"]);
  });

  test("a context whose counter is used up is not used", () => {
    const lab = new Lab(method);
    lab.run();
    lab.service.contexts.forEach((context, id, all) => all.set(id, { ...context, counter: 0xffff }));
    expect(lab.run().requests).toEqual([`${ask} FULLAUTH`, "Challenge"]);
  });

  test("the peer forgets identities that were not renewed, and keeps none from a failure", () => {
    const lab = new Lab(method);
    lab.run();
    lab.run({ answer: (_, answer) => ({ ...answer, nextReauthId: undefined }) });
    expect(Object.keys(lab.memory)).toEqual(["pseudonym"]);
    const before = { ...lab.memory };
    lab.run({ answer: ({ kind }) => (kind === "authorize" ? BARRED : undefined) });
    expect(lab.memory).toEqual(before);
    lab.run({ answer: (_, answer) => ({ ...answer, nextReauthId: undefined, nextPseudonym: undefined }) });
    expect(lab.memory).toEqual({});
  });

  test.each([false, true])("a refusal to authorize is a protected notification (fast: %s)", (fast) => {
    const lab = new Lab(method);
    if (fast) lab.run();
    const run = lab.run({
      server: { resultIndications: true },
      answer: ({ kind }) => (kind === "authorize" ? BARRED : undefined),
    });
    expect(run.server).toMatchObject({ kind: "rejected", cause: "barred" });
    expect(run.peer).toMatchObject({ kind: "rejected", cause: "eap-failure", notification: 1031 });
  });

  test("the notification already carries the cause, for a peer that never answers", () => {
    const run = new Lab(method).run({
      answer: ({ kind }) => (kind === "authorize" ? BARRED : undefined),
      tamper: on(/Request.*Notification/, () => Buffer.alloc(0)),
    });
    expect(run.server).toMatchObject({ kind: "send", failure: { cause: "barred", detail: "barred" } });
  });

  test("an early refusal ends a tunnel at once, and Wa after the identity round", () => {
    const inTunnel = new Lab(method).run({ answer: () => BARRED });
    expect(inTunnel).toMatchObject({ requests: [], server: { kind: "rejected", cause: "barred" } });
    const onWa = new Lab(method).run({ server: WA, answer: () => BARRED });
    expect(onWa.requests).toEqual([`${ask} ANY`, "Notification 16384"]);
    expect(onWa.server).toMatchObject({ kind: "rejected", cause: "barred" });
  });

  test("a wrong key is refused", () => {
    const lab = new Lab(method);
    lab.card = new SoftCard({ ...CREDENTIALS, k: Buffer.alloc(16) });
    const { server, peer } = lab.run();
    expect(server).toMatchObject({
      kind: "rejected",
      cause: method === "sim" ? "client-error" : "autn-rejected",
    });
    expect(peer).toMatchObject({ kind: "rejected", cause: method === "sim" ? "wrong-mac" : "autn-rejected" });
  });

  test.each([false, true])("each end checks the other's AT_MAC (fast: %s)", (fast) => {
    const lab = new Lab(method);
    if (fast) lab.run();
    const run = lab.run({ tamper: on(/Response.*(Challenge|Re-?auth)/, flipLastOctet) });
    expect(run.server).toMatchObject({ kind: "rejected", cause: "wrong-mac" });
    expect(run.requests.at(-1)).toBe("Notification 16384");
    if (fast) lab.run();
    const { peer } = lab.run({ tamper: on(/Request.*(Challenge|Re-?auth)/, flipLastOctet) });
    expect(peer).toMatchObject({ kind: "rejected", cause: "wrong-mac" });
  });

  test("a success notification from an earlier re-authentication is refused", () => {
    const lab = new Lab(method);
    const server = { resultIndications: true, identifier: 0 };
    lab.run();
    const old = lab.run({ server }).packets[2] ?? expect.unreachable();
    const outputs: unknown[] = [];
    const run = lab.run({
      server,
      before: (packet, { peer }) => packet[0] === 1 && packet[1] === 2 && outputs.push(peer.handle(old)),
    });
    expect(outputs).toMatchObject([{ failure: { cause: "wrong-counter" } }]);
    expect(run.peer?.kind).toBe("discarded");
  });

  test("a replayed response is discarded, and the conversation goes on", () => {
    let previous: Buffer | undefined;
    const causes: unknown[] = [];
    const run = new Lab(method).run({
      server: { ...WA, resultIndications: true },
      before(packet, { server }) {
        if (packet[0] === 2) previous = packet;
        else if (previous) causes.push(server.handle({ kind: "eap", packet: previous }));
      },
    });
    expectSuccess(run, false);
    expect(causes).toMatchObject(Array(3).fill({ kind: "discarded", cause: "eap-replayed" }));
  });

  test("the peer answers a repeated request alike, and ignores an early EAP-Success", () => {
    const run = new Lab(method).run({
      server: { ...WA, resultIndications: true },
      before(packet, { peer }) {
        if (packet[0] !== 1) return;
        expect(peer.handle(Buffer.of(3, 0, 0, 4))).toMatchObject({
          kind: "discarded",
          cause: "unexpected-eap",
        });
        peer.handle(packet);
      },
    });
    expectSuccess(run, false);
  });

  test("the peer refuses identity requests out of order", () => {
    const { peer } = new Lab(method).run({
      peer: { permanentIdentity: () => "nobody" },
      tamper: on(/Request/, (packet) =>
        rewrite(packet, { attributes: { AT_FULLAUTH_ID_REQ: undefined, AT_ANY_ID_REQ: true } }),
      ),
    });
    expect(peer).toMatchObject({ kind: "rejected", cause: "unexpected-eap" });
  });
});

describe("EAP-SIM", () => {
  const rand = Buffer.alloc(16);

  test.each([
    [/Request.*Start/, { AT_VERSION_LIST: [2] }, "no-sim-version", "client error 1"],
    [/Request.*Challenge/, { AT_RAND: [rand] }, "bad-sim-challenge", "client error 2"],
    [/Request.*Challenge/, { AT_RAND: [rand, rand] }, "bad-sim-challenge", "client error 0"],
  ])("the peer refuses %s with %j", (name, attributes, cause, detail) => {
    const run = new Lab("sim").run({ tamper: on(name, (packet) => rewrite(packet, { attributes })) });
    expect(run.peer).toMatchObject({ kind: "rejected", cause });
    expect(run.server).toMatchObject({ cause: "client-error", detail: expect.stringContaining(detail) });
  });

  test("the server refuses a version that it did not offer", () => {
    const tamper = on(/Response.*Start/, (packet) =>
      rewrite(packet, { attributes: { AT_SELECTED_VERSION: 2 } }),
    );
    expect(new Lab("sim").run({ tamper }).server).toMatchObject({ cause: "no-sim-version" });
  });

  test.each([
    [2, { kind: "accepted" }],
    [1, { cause: "unusable-vector" }],
  ])("with %i triplets", (count, outcome) => {
    const { server } = new Lab("sim").run({
      answer: (_, answer) =>
        answer.kind === "triplets" ? { ...answer, triplets: answer.triplets.slice(0, count) } : undefined,
    });
    expect(server).toMatchObject(outcome);
  });
});
