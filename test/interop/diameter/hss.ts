import { expect, test } from "vitest";
import type { Card } from "../../support/lab.ts";
import { INSIDE } from "../core.ts";
import { ping, WRONG_KEY, type Connection } from "../peers/index.ts";
import { about, assigned, cardFrom, named, orderFor, type Neighbourhood } from "./neighbourhood.ts";

const [REGISTER, LEAVE, FAILED, TIMED_OUT] = [1, 5, 9, 10];

export function hssTests(all: Neighbourhood): void {
  const { lab, core } = all;
  const tryAttach = (card: Card, more?: Partial<Connection>) =>
    all.phone.attach(core.connection(card, { children: ["198.18.0.0/16"], ...more }));
  const attach = async (card: Card) => {
    const { ok, log } = await tryAttach(card);
    expect(ok, log).toBe(true);
  };

  test("strongSwan resynchronizes with Open5GS's, is registered, and is de-registered when it leaves", async () => {
    const card = await all.subscriberOf("open5gs", { msisdn: "15550100" });
    await attach(card);
    expect((await ping(core.network.device, INSIDE.ipv4)).received).toBe(3);
    const requests = about(all.open5gs, "MAR", card);
    expect(requests.map((avps) => avps["User-Name"])).toEqual([card.imsi, card.imsi]);
    const resync = requests.map(
      (avps) => avps["SIP-Auth-Data-Item"][0]["SIP-Authorization"]?.length / 2 || 0,
    );
    expect(resync).toEqual([0, 30]);
    await all.phone.detach("phone");
    await assigned(all.open5gs, card, [REGISTER, LEAVE]);
    await lab.empty();
  });

  test("a backup leaves out the copy of an attached subscriber's profile, and so can be restored", async () => {
    const [card, own] = [await all.subscriberOf("open5gs"), await lab.subscriber()];
    await attach(card);
    expect((await lab.json("subscribers", "show", card.imsi)).imsi).toBe(card.imsi);
    await lab.json("backup", "core.backup");
    await lab.json("subscribers", "delete", own.imsi);
    expect(await lab.json("restore", "core.backup")).toMatchObject({ added: 1 });
    await all.phone.detach("phone");
    await lab.empty();
  });

  test("a PPR that keeps the APN keeps the tunnel, one that takes it away ends it, and so does an RTR", async () => {
    const card = await all.subscriberOf("standard");
    await attach(card);
    expect((await all.standard.ppr(card.imsi, { apns: [{ name: "internet", qci: 8 }] })).result).toBe(2001);
    await lab.flow(card.imsi, { name: "profile-update", outcome: "ok" });
    expect((await ping(core.network.device, INSIDE.ipv4)).received).toBe(3);
    await all.standard.ppr(card.imsi, { apns: [{ name: "ims" }] });
    await lab.flow(card.imsi, { cause: "apn-not-subscribed" });
    await assigned(all.standard, card, [REGISTER, LEAVE]);
    expect(about(all.slf, "MAR", card), "the SLF was asked first").not.toEqual([]);

    const other = await all.subscriberOf("standard");
    await attach(other);
    expect((await all.standard.rtr(other.imsi)).result).toBe(2001);
    await lab.flow(other.imsi, { cause: "subscriber-deleted" });
    await lab.empty();
    await assigned(all.standard, other, [REGISTER]);
    expect((await all.standard.rtr(other.imsi)).result, "it is no longer ours").toBe(5001);
  });

  test("EAP-AKA' takes CK' and IK' as they come, and EAP-SIM takes triplets; Open5GS's has neither", async () => {
    for (const method of ["aka-prime", "sim"] as const) {
      const card = await all.subscriberOf("standard");
      const result = await all.eapol(card, method, { reauthentications: 1, sqn: 1 << 20 });
      expect(result, result.log.slice(-2000)).toMatchObject({ ok: true, fast: 1 });
      expect(about(all.standard, "MAR", card)[0].ANID).toBe(method === "sim" ? undefined : "WLAN");
      await all.standard.rtr(card.imsi);

      const refused = await all.subscriberOf("open5gs");
      expect(await all.eapol(refused, method)).toMatchObject({ ok: false, rejected: true });
      const { detail } = await lab.flow(refused.imsi, { cause: "scheme-not-supported" });
      expect(detail).toContain(method === "sim" ? "the MAR for EAP-SIM" : "the MAR for EAP-AKA'");
    }
  });

  test("where Open5GS's calls a bad AUTS an unsupported scheme, the evidence says what was asked", async () => {
    const card = await all.subscriberOf("open5gs");
    await all.open5gs.misbehave(card.imsi, { hold: true });
    const outcome = all.client.authenticate({ over: "swm", ...card, sqn: 1 << 20 });
    await all.open5gs.waitFor("MAR", (avps) => avps["User-Name"] === card.imsi);
    await all.open5gs.misbehave(card.imsi, { refuse: 5006, experimental: true });
    expect(await outcome).toMatchObject({ ok: false, resynchronizations: 1 });
    const { detail } = await lab.flow(card.imsi, { cause: "scheme-not-supported" });
    expect(detail).toContain("EAP-AKA with a resynchronization");
  });

  test("a failed authentication is reported, but never one under the IMSI of a registered subscriber", async () => {
    const card = await all.subscriberOf("standard");
    expect((await tryAttach({ ...card, k: WRONG_KEY })).ok).toBe(false);
    await assigned(all.standard, card, [FAILED]);
    expect((await all.standard.subscriber(card.imsi)).aaaServer).toBeUndefined();

    const session = await all.admit(all.client, { over: "swm", ...card });
    expect((await all.client.authenticate({ over: "swm", ...card, wrongRes: true })).answer.result).toBe(
      4001,
    );
    await lab.flow(card.imsi, { cause: "wrong-res" });
    await all.client.str(session);
    await assigned(all.standard, card, [FAILED, REGISTER, LEAVE]);
  });

  test("a silent HSS earns NETWORK_FAILURE, a slow one is waited for, and neither holds up another device", async () => {
    const [silent, late, slow, quick, mute] = await Promise.all(
      Array.from({ length: 5 }, () => all.subscriberOf("open5gs")),
    );
    await all.open5gs.misbehave(silent.imsi, { silent: true });
    await all.open5gs.misbehave(late.imsi, { silent: true, only: ["SAR"] });
    await all.open5gs.misbehave(slow.imsi, { delayMs: 1000 });
    await all.client.authenticate({ over: "swm", ...mute, abandonAfter: 1 });
    const order: string[] = [];
    const refused = tryAttach(silent).finally(() => order.push("silent"));
    await all.open5gs.waitFor("MAR", (avps) => avps["User-Name"] === silent.imsi);
    const [unregistered, ...sessions] = await Promise.all([
      all.client.authenticate({ over: "swm", ...late }),
      all.admit(all.client, { over: "swm", ...slow }),
      all.admit(all.client, { over: "swm", ...quick }).finally(() => order.push("quick")),
    ]);
    expect((await refused).log).toMatch(/N\(\(?10500\)?\)/);
    expect(order).toEqual(["quick", "silent"]);
    expect(unregistered.answer.result).toBe(5012);
    for (const { imsi } of [silent, late]) await lab.flow(imsi, { cause: "hss-unavailable" });
    await assigned(all.open5gs, mute, [TIMED_OUT]);
    for (const session of sessions) await all.client.str(session);
    await lab.empty();
  });

  test("each refusal of the HSS has its notify, and Open5GS's 5005 without a name sends nobody elsewhere", async () => {
    const cases = [
      [{ refuse: 5001, experimental: true }, 9001],
      [{ refuse: 5450, experimental: true }, 9000],
      [{ refuse: 5005, experimental: true }, 10500],
      [{ refuse: 5012, only: ["SAR" as const] }, 10500],
    ] as const;
    for (const [rule, notify] of cases) {
      const card = await all.subscriberOf("open5gs");
      await all.open5gs.misbehave(card.imsi, structuredClone(rule) as object);
      expect((await tryAttach(card)).log, JSON.stringify(rule)).toContain(`(${notify})`);
    }
    const barred = await all.subscriberOf("open5gs", { barred: true });
    expect((await all.client.authenticate({ over: "swm", ...barred })).answer.result).toBe(5450);
    await assigned(all.open5gs, barred, [REGISTER, LEAVE]);
    const damaged = await all.subscriberOf("open5gs", { apns: [{ name: "inter\0net" }] });
    expect((await all.client.authenticate({ over: "swm", ...damaged })).answer.result).toBe(5012);
    await lab.empty();
  });

  test("a subscriber whom another AAA server holds is sent there, and taken over if that is gone", async () => {
    const { heldElsewhere: card } = all.cards;
    const { host } = all.partner.identity;
    await all.standard.put({ ...card, aaaServer: host });
    const { answer } = await all.client.authenticate({ over: "swm", ...card });
    expect([answer.result, answer.avps["Redirect-Host"]]).toEqual([3006, [`aaa://${host}`]]);
    // An access point and our own gateway can't be redirected.
    expect((await all.eapol(card, "aka")).ok).toBe(true);
    expect(about(all.partner, "DER", card)).not.toEqual([]);
    expect((await all.standard.subscriber(card.imsi)).aaaServer).toBe(host);
    await all.abort(card);
    await all.partner.waitFor("STR", (avps) => avps["User-Name"].includes(card.imsi));

    const orphan = await all.subscriberOf("standard", { aaaServer: named("gone") });
    await attach(orphan);
    expect(about(all.standard, "MAR", orphan).at(-2)?.["AAA-Failure-Indication"]).toBe(1);
    expect((await all.standard.subscriber(orphan.imsi)).aaaServer).toMatch(/^hss-adapter-\d\.swx\./);
    await all.phone.detach("phone");

    const told = await all.subscriberOf("standard", { aaaServer: host });
    const session = await all.admit(all.client, {
      over: "swm",
      ...told,
      avps: { "AAA-Failure-Indication": 1 },
    });
    await all.standard.rtr(told.imsi, 1);
    await orderFor(all.client, "ASR", session);
    await lab.flow(told.imsi, { name: "diameter-disconnect", cause: "registered-elsewhere" });
  });

  test("a replica speaks for a subscriber under the name of the replica that registered it", async () => {
    const aaaServer = named("hss-adapter-9.swx");
    const card = await all.subscriberOf("standard", { aaaServer });
    const session = await all.admit(all.client, { over: "swm", ...card });
    expect((await all.standard.subscriber(card.imsi)).aaaServer).toBe(aaaServer);
    const to = { "Destination-Host": aaaServer };
    expect((await all.standard.ppr(card.imsi, { msisdn: "15550101" }, to)).result).toBe(2001);
    await all.client.str(session);
    await expect
      .poll(async () => (await all.standard.subscriber(card.imsi)).aaaServer, { timeout: 20_000 })
      .toBeUndefined();
  });

  test("its subscribers can't be changed here", async () => {
    const response = await lab.request("POST", "/subscribers", cardFrom("001011"));
    expect(await response.text()).toContain("outside-hss");
  });
}
