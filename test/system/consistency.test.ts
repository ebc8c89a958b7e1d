// What keeps the services in agreement, and the audit that checks it. The last test leaves the lab damaged.
import { randomUUID } from "node:crypto";
import type { BusEvent, Consistency, Page, Session } from "@wlancore/api";
import { FINDING_KINDS } from "@wlancore/causes";
import { RpcClients } from "@wlancore/platform";
import { DEFAULT_HSS } from "@wlancore/platform/config";
import { protos } from "@wlancore/protos";
import { expect, onTestFinished, test } from "vitest";
import type { Card } from "#test/lab.ts";
import { deviceOf, must, useLab } from "#test/local-lab.ts";
import { until } from "#test/wait.ts";

const lab = useLab({
  config: {
    apns: [{ name: "internet" }, { name: "sos", emergency: "subscribers" }],
    epdg: { replicas: 2 },
    aaa: { replicas: 2 },
    leases: { graceSeconds: 600 },
  },
});
const hss = `hss_${DEFAULT_HSS}`;
const limit = (maxIkeSas: number): object => ({ apns: [{ name: "internet", maxIkeSas }] });

async function audit(...flags: string[]): Promise<Consistency & { code: number | null }> {
  const { code, stdout } = await lab.cli("audit", "--json", ...flags);
  return { code, ...(JSON.parse(stdout) as Consistency) };
}

test("two commits that meet, at two aaa replicas, leave one tunnel under a limit of one", async () => {
  const card = await lab.subscriber(limit(1));
  await lab.attach(card);
  const [db, gate] = [await lab.postgres(), await lab.postgres()];
  const { rows: reserved } = await db.query<{ id: string }>(`
    insert into aaa.sessions select gen_random_uuid(), imsi, 0, now(), null, detail
    from aaa.sessions, generate_series(1, 2) where imsi = '${card.imsi}' returning id`);
  const clients = new RpcClients(lab.secrets.rpcToken, undefined);
  onTestFinished(() => clients.close());
  const { rows: replicas } = await db.query<{ address: string }>(
    "select address from platform.leases where service = 'aaa'",
  );

  // Each may read, and neither can write until both have come as far as they can.
  await gate.query("begin; lock table aaa.sessions in share mode");
  const commits = replicas.map(({ address }, i) =>
    clients
      .stub(protos.wm.v1.WmService, address, { unavailable: "aaa-unavailable", deadlineMs: 30_000 })
      .Commit({ tunnelId: reserved[i].id, imsi: card.imsi }),
  );
  await until(
    "both commits",
    async () => (await db.query("select from pg_locks where not granted")).rowCount === 2,
  );
  await gate.query("commit");
  await Promise.all(commits);

  expect(await lab.sessions(card)).toHaveLength(1);
  await lab.api("POST", "/sessions/abort", { imsi: card.imsi });
});

test.each([
  ["a change whose event can't be stored is not made", "outbox"],
  ["a change that fails at its commit sends no event", "subscribers"],
])("%s", async (_, table) => {
  const card = await lab.subscriber();
  await lab.attach(card);
  const db = await lab.postgres();
  await db.query(`
    create or replace function public.fail() returns trigger language plpgsql as $$ begin raise 'planted'; end $$;
    create constraint trigger fail after insert or update on ${hss}.${table} initially deferred
      for each row execute function public.fail()`);
  const { status } = await lab.request("PATCH", `/subscribers/${card.imsi}`, { barred: true });
  await db.query(`drop trigger fail on ${hss}.${table}`);
  expect([status, await lab.show(card)]).toMatchObject([500, { barred: false }]);

  // An outbox is published in order, so a later event shows that none is still to come.
  await lab.update(card, { name: "later" });
  const subjects = await until("the later event", async () => {
    const { items } = (await lab.api("GET", "/events?limit=100")) as Page<BusEvent>;
    const own = items
      .filter(({ event }) => JSON.stringify(event).includes(card.imsi))
      .map(({ subject }) => subject);
    return own.includes("wlancore.subscriber.updated") || own.includes("wlancore.subscriber.cancelled")
      ? own
      : false;
  });
  expect(subjects).not.toContain("wlancore.subscriber.cancelled");
  expect(await lab.sessions(card)).toHaveLength(1);
});

test("a core under churn is clean, also to the read-only token", async () => {
  const standing = await lab.subscriber({ maxChildSas: 2 });
  must(await (await lab.attach(standing)).addChildSa());
  await lab.attach(standing, { ...lab.gateway(1), apn: "sos" });
  must(await deviceOf(standing).authenticate(lab.radius()));
  // The second child SA may stay.
  await lab.update(standing, { maxChildSas: 1 });

  let laps = 0;
  let churning = true;
  const endings: ((card: Card) => Promise<unknown>)[] = [
    () => Promise.resolve(),
    ({ imsi }) => lab.api("POST", "/sessions/abort", { imsi }),
    (card) => lab.update(card, limit(1)).then(() => lab.update(card, limit(2))),
  ];
  const churn = endings.map(async (end) => {
    for (const card = await lab.subscriber(limit(2)); churning; laps++) {
      const attempts = [0, 1, 0].map((i) => deviceOf(card).attach({ ...lab.gateway(i), timeoutMs: 30_000 }));
      const tunnels = (await Promise.all(attempts)).flatMap((result) => (result.ok ? [result.value] : []));
      await end(card);
      await Promise.all(tunnels.map((tunnel) => tunnel.detach()));
    }
  });
  const reports: Consistency[] = [];
  try {
    const { console: url } = (lab.status as { endpoints: { console: string } }).endpoints;
    reports.push(await audit("--url", url, "--token", lab.secrets.readToken));
    while (reports.length < 5 || laps < 9)
      reports.push((await lab.api("GET", "/consistency")) as Consistency);
  } finally {
    churning = false;
    await Promise.all(churn);
  }
  expect(reports.flatMap(({ findings }) => findings)).toEqual([]);
  expect(reports[0]).toMatchObject({ code: 0, ok: true, checked: { gateways: 2, wlanSessions: 1 } });
  expect(Math.max(...reports.map(({ checked }) => checked.tunnels))).toBeGreaterThan(2);
  await lab.api("POST", "/sessions/abort", { imsi: standing.imsi });
  await lab.empty();
}, 180_000);

test("a gateway that does not answer, and a wrong token, are failures to audit", async () => {
  await lab.attach(await lab.subscriber(), lab.gateway(1));
  const refused = await audit("--token", "wrong");
  expect(refused).toMatchObject({ code: 1, cause: "wrong-credential", findings: [{ kind: "not-audited" }] });

  const pid = await lab.pid("epdg-2");
  process.kill(pid, "SIGSTOP");
  try {
    // While its lease runs, and after it has lapsed.
    for (const detail of [/epdg-2 (could not be asked|is away)/, /epdg-2 is away/])
      expect(await lab.api("GET", "/consistency?settle=1")).toMatchObject({
        ok: false,
        findings: expect.arrayContaining([
          expect.objectContaining({ kind: "not-audited", detail: expect.stringMatching(detail) }),
        ]),
      });
  } finally {
    process.kill(pid, "SIGCONT");
  }
  await until("a clean audit", async () => ((await lab.api("GET", "/consistency")) as Consistency).ok);
});

test("an inconsistency of each kind is named, with its subscriber", async () => {
  const attached = async (): Promise<Session & { card: Card }> => {
    const card = await lab.subscriber(limit(2));
    await lab.attach(card);
    return { ...((await lab.sessions(card))[0] as Session), card };
  };
  const [owner, rival, unleased, haunted, ungranted, greedy, unfiltered, unregistered] = await Promise.all(
    Array.from({ length: 8 }, attached),
  );
  await lab.attach(greedy.card);
  const [leaked, filtered, registered, blocked] = await Promise.all([1, 2, 3, 4].map(() => lab.subscriber()));
  expect(await lab.api("GET", "/consistency")).toMatchObject({
    ok: true,
    checked: { tunnels: 9, grants: 9, addresses: 18, filters: 9, registrations: 8 },
  });

  const db = await lab.postgres();
  await db.query(`
    insert into epdg.address_leases values ('${rival.id}', '${owner.ipv4}', 'epdg-1');
    insert into epdg.addresses values ('198.18.200.1', 'planted', 1, '${leaked.imsi}');
    insert into epdg.address_leases values ('${randomUUID()}', '198.18.200.1', 'epdg-2');
    delete from epdg.address_leases where address = '${unleased.ipv4}';
    delete from epdg.addresses where address = '${unleased.ipv4}';
    insert into aaa.sessions select gen_random_uuid(), imsi, 2, started_at, null, detail || '{"deviceAddress": ""}'
      from aaa.sessions where id = '${haunted.id}';
    update aaa.sessions set position = 0 where id = '${ungranted.id}';
    update wag_filter.filters set rules = '[]' where imsi in ('${ungranted.imsi}', '${unfiltered.imsi}');
    insert into wag_filter.filters select '${filtered.imsi}', version, rules, now() - interval '1 hour'
      from wag_filter.filters where imsi = '${owner.imsi}';
    update ${hss}.subscribers set subscription = jsonb_set(subscription, '{apns,0,maxIkeSas}', '1')
      where imsi = '${greedy.imsi}';
    update ${hss}.subscribers set aaa_server = 'aaa' where imsi = '${registered.imsi}';
    update ${hss}.subscribers set aaa_server = null where imsi = '${unregistered.imsi}';
    alter table wag_filter.filters add check (imsi <> '${blocked.imsi}')`);
  // Its rule can't be stored, so the event comes again and again.
  await lab.attach(blocked);
  // The relay skips a row that is locked, unless it gets there first.
  await until("a locked event", async () => {
    await db.query(`rollback; begin;
      insert into slf.outbox (subject, payload, traceparent) values ('wlancore.planted', '', ''); commit; begin`);
    return (await db.query("select from slf.outbox for update")).rowCount;
  });

  const { code, ok, findings, found } = await audit("--settle", "2");
  expect([code, ok]).toEqual([1, false]);
  const expected: [kind: string, imsi: string | undefined, where: string][] = [
    ["address-leased-twice", owner.imsi, `${rival.id} of ${rival.imsi}`],
    ["address-without-tunnel", leaked.imsi, "198.18.200.1"],
    ["tunnel-without-address", unleased.imsi, `uses ${unleased.ipv4} without`],
    ["grant-without-tunnel", haunted.imsi, "epdg-1"],
    ["tunnel-without-grant", ungranted.imsi, ungranted.id],
    ["limit-exceeded", greedy.imsi, "2 tunnels on internet, and the limit is 1"],
    ["filter-without-session", filtered.imsi, owner.id],
    ["session-without-filter", unfiltered.imsi, unfiltered.id],
    ["session-without-filter", blocked.imsi, "no rule"],
    ["registration-without-session", registered.imsi, "the HSS"],
    ["session-without-registration", unregistered.imsi, "an HSS"],
    ["event-stuck", undefined, "wlancore.planted has waited at the outbox of slf"],
    ["event-stuck", undefined, "the consumer aaa_filters_changed"],
  ];
  const rows = findings.map(({ kind, imsi, detail }) => [kind, imsi, detail]);
  for (const [kind, imsi, where] of expected)
    expect(rows).toContainEqual([kind, imsi, expect.stringContaining(where)]);
  // On a slow machine two seconds may be too few for an event that is not stuck.
  expect(findings.filter(({ imsi }) => imsi)).toHaveLength(expected.filter(([, imsi]) => imsi).length);
  expect(["not-audited", ...Object.keys(found)].sort()).toEqual([...FINDING_KINDS].sort());

  expect(await lab.metrics("console")).toContain('wlancore_audit_findings{kind="session-without-filter"} 2');
  await until("the audit's trace", async () =>
    JSON.stringify(await lab.api("GET", "/traces?failed=true")).includes('"cause":"address-without-tunnel"'),
  );
});
