// The console's page in Debian's Chromium.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { S14Client } from "@wlancore/s14";
import { chromium, type Browser, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { newCard, ROOT } from "../support/lab.ts";
import { deviceOf, hostAndPort, must, useLab } from "../support/local-lab.ts";

const MARKUP = "<img src=x onerror=alert(1)>";
/** It never connects. */
const PEER = "aaa.epc.mnc001.mcc999.3gppnetwork.org";
const lab = useLab({
  config: {
    apns: [{ name: "internet" }, { name: "sos", emergency: "no-uicc" }],
    aaa: { diameter: { peers: [{ host: PEER, address: "127.0.0.1" }] } },
  },
});
let browser: Browser;

beforeAll(async () => {
  const args = [
    "--disable-background-networking",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  ];
  browser = await chromium.launch({ executablePath: "/usr/bin/chromium", args });
});
afterAll(() => browser.close());

/** The test fails at a dialog, an error in the page, or a request to anywhere but the console. */
async function open(hash = ""): Promise<Page> {
  const page = await browser.newPage();
  const faults: string[] = [];
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on(
    "request",
    (request) => request.url().startsWith(lab.status.endpoints.console) || faults.push(request.url()),
  );
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(`${lab.status.endpoints.console}/${hash}`);
  return page;
}

const button = (page: Pick<Page, "getByRole">, name: string | RegExp) => page.getByRole("button", { name });
const section = (page: Page, name: string) =>
  page.getByRole("navigation").getByRole("link", { name }).click();
const tab = (page: Page, name: string) => page.getByRole("tab", { name }).click();
const row = (page: Page, table: string, name: RegExp) =>
  page.getByRole("table", { name: table, exact: true }).getByRole("row", { name }).first();

test("a newcomer logs in, imports a file, attaches, opens the ladder and aborts the tunnel", async () => {
  const page = await open();
  await page.getByLabel("Token").first().fill("wrong");
  await page.keyboard.press("Enter");
  await page.getByRole("alert").waitFor();
  await page.getByLabel("Token").first().fill(lab.secrets.token);
  await page.keyboard.press("Enter");

  await section(page, "Subscribers");
  await button(page, "Import").click();
  const rows = [MARKUP, "=1+1"].map((name) => `${Object.values(newCard()).join()},${name}`);
  await page
    .locator("input[type=file]")
    .setInputFiles(lab.write("cards.csv", ["imsi,k,opc,name", ...rows].join("\n")));
  await page.getByRole("dialog").getByText(MARKUP).waitFor();
  expect((await lab.counts()).subscribers).toBe(0);
  await button(page, "Import 2 subscribers").click();
  await page.getByRole("table", { name: "Subscribers" }).getByText(MARKUP).waitFor();
  expect(await page.locator("img[src=x]").count()).toBe(0);

  await button(page, "Export").click();
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("menuitem", { name: "CSV without keys" }).click(),
  ]);
  const exported = readFileSync(await download.path(), "utf8");
  expect([exported.includes("=1+1"), /(^|,)"?=/m.test(exported)]).toEqual([true, false]);

  await section(page, "Overview");
  await button(page, "Attach a demo device").first().click();
  await page
    .getByRole("listbox", { name: "Ladder" })
    .getByRole("option", { name: /Dw Locate/ })
    .click();
  await page.getByText("TS 23.234 7.12").waitFor();
  const [capture] = await Promise.all([page.waitForEvent("download"), button(page, /capture/i).click()]);
  expect(readFileSync(await capture.path()).includes("signalling.pcapng")).toBe(true);

  await section(page, "Sessions");
  await button(page, "Abort").click();
  await button(page.getByRole("dialog"), "Abort").click();
  await lab.empty();
  await lab.flow("001019999999999", { name: "abort" });
});

test("policies are refused by line, checked, applied from a file, explained and pulled", async () => {
  const page = await open(`#token=${lab.secrets.token}`);
  await section(page, "ANDSF");
  await tab(page, "YAML");
  const editor = page.getByLabel("Policy file");
  await editor.fill(`policies:\n  - name: a\n    priorty: "${MARKUP}"\n    access: [{ technology: wlan }]`);
  await button(page, "Check").press("Enter");
  await page.getByRole("alert").getByText(MARKUP).waitFor();
  await button(page, "Line 3").press("Enter");
  await page.keyboard.insertText("    priority: 1");
  await button(page, "Check").press("Enter");
  await page.getByText("The file is sound, with 1 rule").waitFor();
  expect((await lab.api("GET", "/andsf/policies")).policies).toEqual([]);
  await page.reload();
  expect(await editor.inputValue()).toContain("\n    priority: 1\n");

  const example = readFileSync(join(ROOT, "examples/andsf.yaml"), "utf8").replace(/Free at.*/, MARKUP);
  await page.locator("input[type=file]:enabled").setInputFiles(lab.write("andsf.yaml", example));
  await expect.poll(() => editor.inputValue(), { timeout: 30_000 }).toBe(example);
  await button(page, "Apply").click();
  await button(page.getByRole("dialog"), "Apply").click();
  await page.getByText("Applied 4 rules and 1 network").waitFor();
  await tab(page, "Policies");
  await row(page, "Rules", /campus.*wlan forbidden.*08:00–18:00/).waitFor();
  await row(page, "Discovery information", /station/)
    .getByText(MARKUP)
    .waitFor();
  expect(await page.locator("img[src=x]").count()).toBe(0);

  const card = await lab.subscriber();
  await tab(page, "Explain");
  await page.getByLabel("IMSI").fill(card.imsi);
  await page.getByLabel("Local time").fill("2027-03-10T12:00");
  await page.getByLabel("Cells in range").first().fill("00101:26");
  await page.keyboard.press("Enter");
  await button(page, "Explain").click();
  await page.getByText("campus is in force").waitFor();
  await page.getByLabel("Position").fill("100, 0");
  await page.keyboard.press("Enter");
  await page.getByRole("alert").getByText("latitude").waitFor();

  const endpoint = (name: string) => {
    const { host: address, port } = hostAndPort(lab.status.endpoints[name]);
    return { address, port };
  };
  const security = { bsf: endpoint("bsf"), card: deviceOf(card).card };
  const plmn = { mcc: "001", mnc: "01" };
  const client = new S14Client({ andsf: endpoint("andsf"), imsi: card.imsi, plmn, security });
  onTestFinished(() => client.close());
  must(await client.pull({}));
  await tab(page, "Devices");
  await row(page, "Devices", new RegExp(`${card.imsi}.*GBA.*Current`)).waitFor();
});

test("a caller without an IMSI has sessions and a ladder, whose lanes' names stay apart", async () => {
  const caller = lab.spawn("attach", "--no-card", "--imei", "490154203237518", "--hold", "80");
  onTestFinished(async () => void (await caller.stop()));
  const page = await open(`#token=${lab.secrets.token}`);
  await section(page, "Sessions");
  const tunnel = row(page, "Sessions", /sos-imei\d+ Tunnel/);
  await tunnel.waitFor();
  expect(await tunnel.getByRole("link").count()).toBe(0);

  // More lanes than this lab has peers for.
  await page.route(/\/traces\/\w+$/, async (route) => {
    const json = await (await route.fetch()).json();
    const message = json.spans.find(({ attributes }: any) => attributes.to);
    for (const to of ["pgw", "private-network", "aaa-server", "hss-adapter", "hss", "hlr"])
      json.spans.push({ ...message, spanId: to, attributes: { to } });
    await route.fulfill({ json });
  });
  await section(page, "Traces");
  await row(page, "Traces", /attach sos-imei/).waitFor();
  await row(page, "Traces", /attach sos-imei/)
    .getByRole("link")
    .click();
  await page.locator(".lanes").getByText("hlr").waitFor();
  const overlaps = async () => {
    const names = await page.locator(".lanes b").all();
    const boxes = await Promise.all(names.map(async (name) => (await name.boundingBox())!));
    return boxes.filter((a, index) =>
      boxes.slice(index + 1).some((b) => b.x < a.x + a.width && Math.abs(a.y - b.y) < a.height),
    );
  };
  await expect.poll(overlaps, { timeout: 30_000 }).toEqual([]);
  await page.unrouteAll({ behavior: "wait" });
});

test("the link that up prints logs in, and the read-only token can change nothing", async () => {
  const page = await open(`#token=${lab.secrets.readToken}`);
  await page.getByText("hss-adapter").first().waitFor();
  expect(page.url()).not.toContain(lab.secrets.readToken);
  expect(await button(page, "Attach a demo device").first().isDisabled()).toBe(true);
  await row(page, "Links", new RegExp(`${PEER} diameter aaa Down \\w`)).waitFor();

  await section(page, "ANDSF");
  await tab(page, "YAML");
  expect(await page.getByLabel("Policy file").isEditable()).toBe(false);
  for (const name of ["Open a file", "Check", "Apply"])
    expect(await button(page, name).isDisabled()).toBe(true);
});

test("another site's page can neither call the API, even with the token, nor frame the console", async () => {
  const { console: url } = lab.status.endpoints;
  const site = createServer((_, response) =>
    response.setHeader("content-type", "text/html").end(`<iframe src="${url}"></iframe>`),
  );
  await once(site.listen(0, "127.0.0.1"), "listening");
  const [own, other] = [await open(), await browser.newPage()];
  onTestFinished(() => other.close().finally(() => site.close()));
  await other.goto(`http://127.0.0.1:${(site.address() as AddressInfo).port}`);
  expect(other.frames().map((frame) => frame.url())).toEqual([
    other.url(),
    expect.stringMatching(/^chrome-error:/),
  ]);

  const add = (page: Page, mode: "cors" | "no-cors"): Promise<number | string> =>
    page.evaluate(
      ({ url, ...init }) =>
        fetch(`${url}/api/v1/subscribers`, init).then(
          ({ status }) => status,
          () => "blocked",
        ),
      {
        url,
        mode,
        method: "POST",
        body,
        headers: { authorization: `Bearer ${lab.secrets.token}`, "content-type": "application/json" },
      },
    );
  const body = JSON.stringify(newCard());
  // Had either got through, the subscriber would exist.
  expect([await add(other, "cors"), await add(other, "no-cors"), await add(own, "cors")]).toEqual([
    "blocked",
    "blocked",
    201,
  ]);
});
