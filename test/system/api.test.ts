import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { newCard, ROOT } from "#test/lab.ts";
import { must, useLab } from "#test/local-lab.ts";
import { until } from "#test/wait.ts";

const lab = useLab();

test("every route of the OpenAPI document wants a token, and the read-only one changes nothing", async () => {
  const { paths } = await lab.api("GET", "/openapi.json");
  const routes = Object.entries<any>(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => [
      method.toUpperCase(),
      path.replace("/api/v1", "").replace(/\{\w+\}/g, "001010000000001"),
    ]),
  );
  expect(routes.length).toBeGreaterThan(30);
  for (const [method, path] of routes) {
    expect((await lab.request(method, path, undefined, "wrong")).status, path).toBe(401);
    const forbidden = method !== "GET" || path.startsWith("/captures");
    expect(
      (await lab.request(method, path, undefined, lab.secrets.readToken)).status === 403,
      `${method} ${path}`,
    ).toBe(forbidden);
  }
  for (const path of ["/subscribers?secrets=true", "/subscribers/export?secrets=1"]) {
    expect(await (await lab.request("GET", path, undefined, lab.secrets.readToken)).json()).toMatchObject({
      cause: "read-only-token",
    });
  }
});

test("lists come in pages", async () => {
  const { firstImsi } = await lab.json("subscribers", "generate", "5");
  const first = await lab.api("GET", "/subscribers?limit=3");
  const second = await lab.api("GET", `/subscribers?limit=3&after=${first.next}`);
  expect([first.items[0].imsi, first.items.length, second.items.length, second.next]).toEqual([
    firstImsi,
    3,
    2,
    null,
  ]);
  expect((await lab.request("GET", "/subscribers?limit=100000")).status).toBe(400);
});

test("changes and readings of keys are in the audit log, without values", async () => {
  const card = newCard();
  await lab.api("POST", "/subscribers", card);
  await lab.api("GET", `/subscribers/${card.imsi}?secrets=true`);
  await lab.show(card);
  expect(await lab.json("audit-log", "--limit", "2")).toMatchObject([
    { method: "GET", path: expect.stringContaining("secrets=true"), status: 200 },
    { method: "POST", detail: `k, opc, imsi ${card.imsi}`, status: 201 },
  ]);
});

test("the overview counts attaches, tunnels, traffic and failures by cause", async () => {
  const card = await lab.subscriber();
  await until("a first sample", async () => (await lab.api("GET", "/overview")).samples.length > 2);
  must(await (await lab.attach(card)).ping("198.18.0.1"));
  await lab.tryAttach({ ...card, k: card.opc });
  const { samples, failures } = await until("the failure", async () => {
    const overview = await lab.api("GET", "/overview");
    return overview.failures.length > 0 && overview;
  });
  expect(failures).toMatchObject([{ cause: "autn-rejected", count: 1 }]);
  for (const key of ["attachesPerSecond", "tunnels", "uplinkBitsPerSecond"])
    expect(
      samples.some((each: any) => each[key] > 0),
      key,
    ).toBe(true);
});

test("every metric that the dashboard and the alerts name is one that a service has", async () => {
  const names = lab.status.processes.filter(({ metrics }: any) => metrics).map(({ name }: any) => name);
  const served = (await Promise.all(names.map((name: string) => lab.metrics(name)))).join("");
  const folder = join(ROOT, "charts/wlancore/files");
  const [dashboard, alerts] = ["dashboard.json", "alerts.yaml"].map((name) =>
    parse(readFileSync(join(folder, name), "utf8")),
  );
  const queries = [...dashboard.panels.flatMap(({ targets }: any) => targets), ...alerts.groups[0].rules].map(
    ({ expr }) => expr,
  );
  const used = queries.flatMap((query) => query.match(/\b(wlancore|process|nodejs)_\w+/g));
  expect(used.length).toBeGreaterThan(15);
  for (const name of used) expect(served).toContain(`# TYPE ${name.replace(/_(bucket|count)$/, "")} `);
});

test("the page needs no token, and may load nothing from outside", async () => {
  const response = await fetch(lab.status.endpoints.console);
  expect([response.status, response.headers.get("content-security-policy")]).toEqual([
    200,
    expect.stringContaining("default-src 'self'"),
  ]);
});
