import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { buildAddon } from "./build.js";

const folder = mkdtempSync(join(tmpdir(), "wlancore-addon-"));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => vi.unstubAllEnvs());

test("without a compiler it gives a reason", async () => {
  vi.stubEnv("PATH", folder);
  expect(await buildAddon(join(folder, "none.node"))).toMatch(/no C compiler|needs Linux|headers are not/);
});

test("the addon builds, and checks its arguments before any system call", async ({ skip }) => {
  const file = join(folder, "datapath.node");
  const reason = await buildAddon(file);
  expect(reason ?? "").not.toMatch(/^cc failed/);
  if (reason) skip(reason);
  const addon = createRequire(import.meta.url)(file);
  const nothing = (): void => {};
  for (const call of [
    () => addon.openTun("x".repeat(16), true, nothing),
    () => addon.openTun(),
    () => addon.openSocket(false, true, Buffer.alloc(5), nothing),
    () => addon.addRoute("", Buffer.alloc(4), 0),
    () => addon.read({}, Buffer.alloc(1), 1),
    () => addon.write(7, []),
    () => addon.close(null),
  ]) {
    expect(call).toThrow(/^expected /);
  }
});
