// Each kind of interface as a surface.
import type { Command } from "commander";
import { note, type Surface } from "./surface.ts";

export interface Schema {
  type?: string | string[];
  nullable?: boolean;
  enum?: unknown[];
  const?: unknown;
  default?: unknown;
  required?: string[];
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  items?: Schema | Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  allOf?: Schema[];
  [keyword: string]: unknown;
}

const BOUNDS = /^(min|max|exclusiveM|pattern$|format$)/;

/** What a program gives may widen, and what it gets may only gain fields and names. */
export function describeSchema(
  surface: Surface,
  place: string,
  schema: Schema,
  flow: "given" | "got",
): Surface {
  if (schema.$ref) throw new Error(`${place} has a $ref, which is not followed`);
  const types = [schema.type ?? [], schema.nullable ? "null" : []].flat();
  const names = (schema.enum ?? ("const" in schema ? [schema.const] : [])).map((name) =>
    JSON.stringify(name),
  );
  const required = schema.required ?? [];
  if (flow === "given") {
    const bounds = Object.keys(schema).filter((keyword) => BOUNDS.test(keyword));
    const simpleDefault = "default" in schema && typeof schema.default !== "object";
    note(
      surface,
      place,
      ...(names.length > 0 ? names : types).map((each) => `takes ${each}`),
      ...(simpleDefault ? [`default ${JSON.stringify(schema.default)}`] : []),
      ...bounds.map((keyword) => `!${keyword} ${schema[keyword]}`),
      ...required.map((key) => `!needs ${key}`),
    );
  } else {
    note(
      surface,
      place,
      ...names,
      ...types.map((type) => `!is ${type}`),
      ...required.map((key) => `has ${key}`),
    );
  }
  const inner = (suffix: string, each: Schema) => describeSchema(surface, place + suffix, each, flow);
  for (const each of [schema.anyOf, schema.oneOf, schema.allOf].flatMap((list) => list ?? []))
    inner("", each);
  for (const [key, each] of Object.entries(schema.properties ?? {})) inner(`.${key}`, each);
  for (const each of [schema.items ?? []].flat()) inner("[]", each);
  if (typeof schema.additionalProperties === "object") inner(".*", schema.additionalProperties);
  return surface;
}

interface Body {
  content?: Record<string, { schema: Schema }>;
}

interface Operation {
  parameters?: { name: string; in: string; required?: boolean; schema: Schema }[];
  requestBody?: Body;
  responses: Record<string, Body>;
}

export function describeOpenApi({ paths }: { paths: Record<string, Record<string, Operation>> }): Surface {
  const surface: Surface = {};
  const describeBody = (place: string, body: Body | undefined, flow: "given" | "got") => {
    for (const [type, { schema }] of Object.entries(body?.content ?? {})) {
      note(describeSchema(surface, place, schema, flow), place, type);
    }
  };
  for (const [path, operations] of Object.entries(paths)) {
    for (const [method, { parameters = [], requestBody, responses }] of Object.entries(operations)) {
      const route = `${method.toUpperCase()} ${path}`;
      const needed = parameters.filter(({ required }) => required).map(({ name }) => `!needs ${name}`);
      note(surface, route, ...needed, ...(requestBody ? ["!needs a body"] : []));
      for (const each of parameters)
        describeSchema(surface, `${route} ${each.in}.${each.name}`, each.schema, "given");
      describeBody(`${route} body`, requestBody, "given");
      for (const [status, body] of Object.entries(responses)) describeBody(`${route} ${status}`, body, "got");
    }
  }
  return surface;
}

export function describeCommand(command: Command, place = command.name(), surface: Surface = {}): Surface {
  note(
    surface,
    place,
    ...command.aliases().map((alias) => `alias ${alias}`),
    ...command.options.filter(({ mandatory }) => mandatory).map(({ long }) => `!needs ${long}`),
    ...command.registeredArguments.flatMap(({ required }, index) =>
      required ? `!needs argument ${index + 1}` : [],
    ),
  );
  const values = ({
    argChoices,
    defaultValue,
    variadic,
  }: Command["options" | "registeredArguments"][number]) => [
    ...(argChoices ?? []).map((choice) => `takes ${choice}`),
    ...(argChoices ? ["!only its choices"] : []),
    ...(defaultValue === undefined ? [] : [`default ${JSON.stringify(defaultValue)}`]),
    ...(variadic ? ["takes several"] : []),
  ];
  command.registeredArguments.forEach((each, index) =>
    note(surface, `${place} <${index + 1}>`, ...values(each)),
  );
  for (const option of command.options) {
    const aliases = [option.short, option.envVar].flatMap((alias) => (alias ? `alias ${alias}` : []));
    const kind = option.required ? ["!needs a value", "takes a value"] : [];
    note(surface, `${place} ${option.long}`, ...values(option), ...aliases, ...kind);
  }
  for (const each of command.commands) describeCommand(each, `${place} ${each.name()}`, surface);
  return surface;
}

/** The fields of a document that a command printed. A null says nothing of its field's type. */
export function describeJson(surface: Surface, place: string, value: unknown, opaque: RegExp): Surface {
  const type = Array.isArray(value) ? "array" : typeof value;
  note(surface, place, ...(value === null ? [] : [`is ${type}`]));
  if (value === null || typeof value !== "object" || opaque.test(place)) return surface;
  for (const [key, each] of Object.entries(value))
    describeJson(surface, type === "array" ? `${place}[]` : `${place}.${key}`, each, opaque);
  return surface;
}
