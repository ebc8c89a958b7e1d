// The check itself: what it lets through, and what it does not.
import { Command } from "commander";
import { expect, test } from "vitest";
import { describeCommand, describeJson, describeSchema, type Schema } from "./describe.ts";
import { breaks, formatSurface, parseSurface } from "./surface.ts";

const port = { type: "integer", minimum: 1, maximum: 100, default: 5 };
const before = { type: "object", required: ["mode"], properties: { port, mode: { enum: ["a", "b"] } } };
const changed = (properties: Record<string, Schema>): Schema => ({
  ...before,
  properties: { ...before.properties, ...properties },
});

test.each<["given" | "got", Schema, string[]]>([
  ["given", changed({ more: { type: "string", minLength: 1 } }), []],
  ["given", changed({ port: { ...port, minimum: 0, maximum: 200 }, mode: { enum: ["a", "b", "c"] } }), []],
  ["given", { ...before, required: [] }, []],
  ["given", { ...before, required: ["mode", "port"] }, ["x has gained: needs port"]],
  ["given", changed({ port: { ...port, maximum: 99 } }), ["x.port has gained: maximum 99"]],
  ["given", changed({ port: { ...port, minimum: 2 } }), ["x.port has gained: minimum 2"]],
  ["given", changed({ port: { ...port, default: 6 } }), ["x.port has lost: default 5"]],
  ["given", changed({ mode: { enum: ["a"] } }), ['x.mode has lost: takes "b"']],
  ["given", { ...before, properties: { port } }, ["x.mode is gone"]],
  ["got", { ...before, required: ["mode", "port"] }, []],
  ["got", { ...before, required: [] }, ["x has lost: has mode"]],
  ["got", changed({ port: { anyOf: [port, { type: "null" }] } }), ["x.port has gained: is null"]],
])("a schema of what is %s, case %#", (flow, after, expected) => {
  const stored = parseSurface(formatSurface(describeSchema({}, "x", before, flow)));
  expect(breaks(stored, describeSchema({}, "x", after, flow))).toEqual(expected);
});

test("a flag may be added, but not removed, nor made to need a value or to be needed", () => {
  const baseline = describeCommand(new Command("x").option("--ping"));
  const after = (command: Command) => breaks(baseline, describeCommand(command));
  expect(after(new Command("x").option("--ping").option("--hold <seconds>").argument("[imsi]"))).toEqual([]);
  expect(after(new Command("x").option("--pong"))).toEqual(["x --ping is gone"]);
  expect(after(new Command("x").option("--ping <address>"))).toEqual(["x --ping has gained: needs a value"]);
  expect(after(new Command("x").option("--ping").requiredOption("--k <hex>"))).toEqual([
    "x has gained: needs --k",
  ]);
});

test("a printed field may be added, but not removed or given another type", () => {
  const shape = (value: unknown) => describeJson({}, "x", value, /^$/);
  expect(breaks(shape([{ a: 1, b: null }]), shape([{ a: 2, b: "set", c: 3 }]))).toEqual([]);
  expect(breaks(shape([{ a: 1, b: null }]), shape([{ a: "1" }]))).toEqual([
    "x[].a has lost: is number",
    "x[].b is gone",
  ]);
});
