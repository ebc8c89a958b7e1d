// The console's page in Debian's Chromium.
import { readFileSync } from "node:fs";
import { chromium, type Browser, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { newCard } from "../support/lab.ts";
import { useLab } from "../support/local-lab.ts";

const MARKUP = "<img src=x onerror=alert(1)>";
const lab = useLab();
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

test("the link that up prints logs in, and the read-only token can change nothing", async () => {
  const page = await open(`#token=${lab.secrets.readToken}`);
  await page.getByText("hss-adapter").first().waitFor();
  expect(page.url()).not.toContain(lab.secrets.readToken);
  expect(await button(page, "Attach a demo device").first().isDisabled()).toBe(true);
});
