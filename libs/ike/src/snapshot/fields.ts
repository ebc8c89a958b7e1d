/** Layouts that both write and read, so that the two cannot drift apart. Numbers are big-endian. */
import { Malformed, u16, u32, u8, type Reader } from "@wlancore/bytes";
import { own } from "../codec/own.ts";

export interface Field<T> {
  readonly write: (value: T, parts: Buffer[]) => void;
  readonly read: (reader: Reader) => T;
}

export type ValueOf<F> = F extends Field<infer T> ? T : never;

function scalar<T>(encode: (value: T) => Buffer, read: Field<T>["read"]): Field<T> {
  return { write: (value, parts) => void parts.push(encode(value)), read };
}

export const uint8 = scalar(u8, (reader) => reader.u8());
export const uint16 = scalar(u16, (reader) => reader.u16());
export const uint32 = scalar(u32, (reader) => reader.u32());

export const float64 = scalar(
  (value: number) => {
    const octets = Buffer.allocUnsafe(8);
    octets.writeDoubleBE(value);
    return octets;
  },
  (reader) => reader.take(8).readDoubleBE(),
);

export function hex(length: number): Field<string> {
  return scalar(
    (text) => Buffer.from(text, "hex"),
    (reader) => reader.take(length).toString("hex"),
  );
}

/** After its length. It is read as a view. */
export const view: Field<Buffer> = {
  write: (value, parts) => void parts.push(u16(value.length), value),
  read: (reader) => reader.take(reader.u16()),
};

export const octets = mapped(view, (value: Buffer) => value, own);
export const text = mapped(view, (value: string) => Buffer.from(value), String);
export const flag = oneOf([false, true]);

export function mapped<T, Stored>(
  field: Field<Stored>,
  to: (value: T) => Stored,
  from: (stored: Stored) => T,
): Field<T> {
  return {
    write: (value, parts) => field.write(to(value), parts),
    read: (reader) => from(field.read(reader)),
  };
}

export function known<T>(value: T | undefined): T {
  if (value === undefined) throw new Malformed("the snapshot has a value that is not defined");
  return value;
}

/** By its position, in one octet. */
export function oneOf<const T>(values: readonly T[]): Field<T> {
  return mapped(
    uint8,
    (value) => values.indexOf(value),
    (index) => known(values[index]),
  );
}

export function optional<T>(field: Field<T>): Field<T | undefined> {
  return {
    write(value, parts) {
      flag.write(value !== undefined, parts);
      if (value !== undefined) field.write(value, parts);
    },
    read: (reader) => (flag.read(reader) ? field.read(reader) : undefined),
  };
}

export function list<T>(field: Field<T>): Field<readonly T[]> {
  return {
    write(values, parts) {
      uint16.write(values.length, parts);
      for (const value of values) field.write(value, parts);
    },
    read: (reader) => Array.from({ length: reader.u16() }, () => field.read(reader)),
  };
}

/** In the order given. */
export function record<T extends object>(fields: { readonly [Name in keyof T]: Field<T[Name]> }): Field<T> {
  const names = Object.keys(fields) as (keyof T)[];
  return {
    write(value, parts) {
      for (const name of names) fields[name].write(value[name], parts);
    },
    read(reader) {
      const value: Partial<T> = {};
      for (const name of names) value[name] = fields[name].read(reader);
      return value as T;
    },
  };
}

/** The position of its kind, then the rest. */
export function union<T extends { readonly kind: string }>(variants: {
  readonly [Kind in T["kind"]]: Field<Omit<Extract<T, { kind: Kind }>, "kind">>;
}): Field<T> {
  const kinds = oneOf(Object.keys(variants) as T["kind"][]);
  const variant = (kind: T["kind"]): Field<object> => variants[kind] as unknown as Field<object>;
  return {
    write(value, parts) {
      kinds.write(value.kind, parts);
      variant(value.kind).write(value, parts);
    },
    read(reader) {
      const kind = kinds.read(reader);
      return { kind, ...variant(kind).read(reader) } as T;
    },
  };
}
