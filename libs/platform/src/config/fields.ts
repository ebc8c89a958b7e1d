import type { Result } from "@wlancore/bytes";
import { formatPrefix, parseAddress, parsePrefix, prefixAround, prefixOf, type Prefix } from "@wlancore/ip";
import { closest } from "fastest-levenshtein";
import { z } from "zod";

/** A mapping in which an unknown key is an error that names the nearest known one. */
export function mapping<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? `unknown key; the nearest known key is "${closest(issue.keys[0] ?? "", Object.keys(shape))}"`
        : "expected keys with values",
  });
}

/** A mapping whose keys all have defaults, so that it can be left out or left empty. */
export function section<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodType<z.output<z.ZodObject<Shape, z.core.$strict>>> {
  return z.preprocess((value) => value ?? {}, mapping(shape)).prefault({});
}

/** YAML reads an unquoted 310 or 123456 as a number. */
export const text = z
  .union([z.string(), z.number()], {
    error: (issue) => (issue.input === undefined ? "missing" : "expected text"),
  })
  .transform(String);

export function matching(pattern: RegExp, expected: string): z.ZodType<string> {
  return text.pipe(z.string().regex(pattern, `expected ${expected}`));
}

/** Text that `parse` accepts. It stays text, so that a checked config can be written out again. */
export function checkedBy(parse: (value: string) => Result<unknown>): z.ZodType<string> {
  return text.superRefine((value, context) => {
    const result = parse(value);
    if (!result.ok) context.addIssue({ code: "custom", message: result.detail, continue: false });
  });
}

export function whole(min: number, max: number): z.ZodInt {
  const error = `expected a whole number from ${min} to ${max}`;
  return z.int(error).min(min, error).max(max, error);
}

export function oneOrMore<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  return z.preprocess((value): unknown => (Array.isArray(value) ? value : [value]), z.array(item).min(1));
}

export const port = whole(1, 65535);
export const seconds = whole(1, 366 * 86_400);
export const replicas = whole(1, 16).default(1);
export const address = checkedBy(parseAddress);
export const plmnDigits = matching(/^\d{5,6}$/, "an MCC and MNC, such as 00101");

/** A prefix, or one address. */
export const network = text
  .transform((value) => {
    const single = parseAddress(value);
    return single.ok ? formatPrefix(prefixAround(single.value)) : value;
  })
  .pipe(checkedBy(parsePrefix) as z.ZodType<string, string>);

export function prefixes(networks: readonly (string | null)[]): Prefix[] {
  return networks.flatMap((each) => (each === null ? [] : [prefixOf(each)]));
}

/** `HOST:PORT`, where the host is a name, an IPv4 address or an IPv6 address in brackets. */
export function splitAddress(hostAndPort: string): { host: string; port: number } {
  const colon = hostAndPort.lastIndexOf(":");
  return {
    host: hostAndPort.slice(0, colon).replace(/^\[|\]$/g, ""),
    port: Number(hostAndPort.slice(colon + 1)),
  };
}

export function joinAddress(host: string, portNumber: number): string {
  return `${host.includes(":") ? `[${host}]` : host}:${portNumber}`;
}

export const hostAndPort = matching(/^(\[[0-9a-f:.]+\]|[\w.-]+):\d{1,5}$/i, "HOST:PORT");

/** The value of text that `checkedBy` has passed. */
export function checked<T>(result: Result<T>): T {
  if (!result.ok) throw new RangeError(result.detail);
  return result.value;
}
