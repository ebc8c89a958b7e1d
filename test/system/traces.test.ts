import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { revealMppeKeys, decodePacket } from "@wlancore/radius";

import { afterAll, expect, test } from "vitest";
import { deviceOf, must, useLab } from "#test/local-lab.ts";
import { relay } from "#test/udp.ts";
import { until } from "#test/wait.ts";

let exported = "";
const collector = createServer((request, response) =>
  request.on("data", (chunk) => (exported += chunk)).on("end", () => response.end("{}")),
);
afterAll(() => void collector.close());

const lab = useLab(async () => {
  await new Promise<void>((listening) => collector.listen(0, "127.0.0.1", listening));
  const env = {
    OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${(collector.address() as AddressInfo).port}`,
    OTEL_EXPORTER_OTLP_PROTOCOL: "http/json",
    OTEL_RESOURCE_ATTRIBUTES: "deployment.environment.name=trial",
    OTEL_BSP_SCHEDULE_DELAY: "100",
  };
  return { env, config: { log: { level: "debug" } } };
});
const servicesOf = ({ spans }: any) => new Set(spans.map(({ service }: any) => service));

test("an attach is one trace through the services, and its release crosses NATS", async () => {
  const { imsi } = await lab.add();
  await lab.json("attach", imsi);
  await lab.flow(imsi, { name: "purge" }, (trace) => servicesOf(trace).has("hss-adapter"));
  await lab.flow(imsi, { name: "release" }, (trace) => servicesOf(trace).has("wag-filter"));
  const [purge, release, attach] = await lab.json("trace", imsi);
  expect(servicesOf(attach)).toEqual(new Set(["epdg", "aaa", "slf", "hss-adapter", "wag-filter"]));
  expect(attach.spans.find(({ name }: any) => name === "Dw Locate").attributes).toMatchObject({
    referencePoint: "Dw",
    clause: "TS 23.234 7.12",
  });
  expect(release.spans).toContainEqual(
    expect.objectContaining({
      service: "aaa",
      name: "wlancore.tunnel.released",
      attributes: expect.objectContaining({ via: "nats" }),
    }),
  );
  expect([release.caused, purge.causedBy]).toEqual([
    [{ traceId: purge.traceId, name: "purge" }],
    { traceId: release.traceId, name: "release" },
  ]);

  const draw = async (format: string) =>
    (await lab.cli("trace", "--id", attach.traceId, "--format", format)).stdout;
  expect(await draw("text")).toMatch(
    /device +epdg +aaa +slf +hss-adapter +wag-filter[^]*EAP-Request\/AKA-Challenge/,
  );
  expect(await draw("mermaid")).toContain("sequenceDiagram");
  expect(await draw("svg")).toMatch(/^<svg[^]*Wx GetQuintuplet/);
  await until("the OTLP export", () => exported.includes(attach.traceId) && exported.includes('"trial"'));
});

test("trace --follow and events --follow show what happens next, and --failed only failures", async () => {
  const card = await lab.subscriber();
  const followers = [lab.spawn("trace", card.imsi, "--follow", "--failed"), lab.spawn("events", "--follow")];
  await followers[1].waitForLog(/wlancore\./);
  await lab.attach(card);
  await lab.tryAttach({ ...card, k: "00".repeat(16) });
  await followers[0].waitForLog(/Cause +autn-rejected[^]*Remedy/);
  await followers[1].waitForLog(new RegExp(`wlancore.tunnel.established .*imsi=${card.imsi}`));
  const [traces] = await Promise.all(followers.map((each) => each.stop("SIGINT")));
  expect([traces.code, traces.stdout.match(/^attach /gm)]).toEqual([0, ["attach "]]);
});

test("no key in use is in a log, a span, an event, a metric or, in the clear, the database", async () => {
  const card = await lab.subscriber();
  const device = deviceOf(card);
  const keys: Buffer[] = [card.k, card.opc, lab.secrets.masterKey].map((hex) => Buffer.from(hex, "hex"));
  const authenticate = device.card.authenticate.bind(device.card);
  device.card.authenticate = (rand, autn) => {
    const answer = authenticate(rand, autn);
    if (answer.kind === "accepted") keys.push(answer.ck, answer.ik);
    return answer;
  };
  const tap = await relay(() => lab.radius().server);
  const session = must(await device.authenticate({ ...lab.radius(), server: tap }));
  keys.push(
    ...Object.values<any>(
      must(revealMppeKeys(session.accept, must(decodePacket(tap.requests.at(-1)!)), lab.radius().secret)),
    ),
  );
  const tunnel = await lab.attach(device, { fast: false });
  for (const step of [() => tunnel.addChildSa(), () => tunnel.rekeyIkeSa(), () => tunnel.rekeyChildSa()]) {
    keys.push(...tunnel.ikeKeys().flatMap((sa) => [sa.initiator.encryption, sa.responder.encryption]));
    must<unknown>(await step());
    keys.push(...tunnel.childSas.flatMap((sa) => [sa.keysIn.encryption, sa.keysOut.encryption]));
  }
  keys.push(...Object.values(device.memory.fast!).filter(Buffer.isBuffer));
  await lab.tryAttach({ ...card, opc: card.k });
  await lab.json("subscribers", "update", card.imsi, "--k", card.k, "--opc", card.opc, "--vlan", "3");
  await lab.flow(card.imsi, { name: "profile-update" });

  const database = await lab.postgres();
  const dump = await database.query(`
    select query_to_xml(format('select t::text from %I.%I t', schemaname, tablename), true, false, '')::text as rows
    from pg_tables where schemaname !~ '^(pg_|information)'`);

  const inFolder = (name: string) =>
    readdirSync(join(lab.state, name), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => readFileSync(join(entry.parentPath, entry.name)));
  const texts = [
    exported,
    JSON.stringify(dump.rows),
    JSON.stringify(await lab.api("GET", "/events?limit=1000")),
    await lab.metrics("aaa"),
  ];
  const haystack = Buffer.concat([
    ...inFolder("logs"),
    ...inFolder("nats"),
    ...texts.map((text) => Buffer.from(text)),
  ]);

  expect([keys.length > 20, haystack.includes(card.imsi), texts[1].includes("IKE_SA_INIT")]).toEqual([
    true,
    true,
    true,
  ]);
  const forms = keys.flatMap((key) => [
    key,
    key.toString("hex"),
    key.toString("hex").toUpperCase(),
    key.toString("base64").slice(0, 16),
    [...key].join(),
  ]);
  expect(forms.filter((form) => haystack.includes(form))).toEqual([]);
  const logs = Buffer.concat(inFolder("logs"));
  expect(Object.values(lab.secrets).filter((secret) => logs.includes(secret))).toEqual([]);
});

test("with nothing sampled, failures and watched subscribers are kept, and only the watched are captured", async () => {
  await lab.stop();
  await lab.start({ config: { console: { captures: "watched", traces: { perSecond: 0 } } } });
  const [plain, watched] = [await lab.subscriber(), await lab.subscriber()];
  expect(await lab.json("watch", "add", watched.imsi)).toEqual([watched.imsi]);
  await lab.attach(plain);
  await lab.tryAttach({ ...plain, k: "00".repeat(16) });
  await lab.attach(watched);
  await lab.flow(watched.imsi, { name: "attach", outcome: "ok" });
  expect(await lab.json("trace", plain.imsi)).toMatchObject([{ outcome: "failed" }]);
  expect(await lab.cli("trace", plain.imsi, "--pcap", "out")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("wlancore watch add"),
  });
  expect((await lab.cli("trace", watched.imsi, "--pcap", "out")).stderr).toMatch(/Wrote \d+ packets/);
  expect(readdirSync(join(lab.folder, "out"))).toContain("ikev2_decryption_table");
});
