/** The one place where an entry of any format is checked. */
import { newSubscriber, type NewSubscriber } from "@wlancore/api";
import { deriveOpc, deriveTopc } from "@wlancore/sim";
import { readCount } from "./cells.ts";
import { Fault, type Entry, type Report } from "./report.ts";

export const WITHOUT_KEYS = "if this is an export of wlancore, export again with --secrets";
const AS_TEXT = "take it from the original file, with the column formatted as text";
const ROUNDED = /^\d([.,]\d+)?e\+?\d{1,2}$/i;
const INVISIBLE = /[\s\p{Cf}]/gu;

const textOf = (value: unknown): string =>
  typeof value === "string" || typeof value === "number" ? String(value) : "";

/** An IMSI that begins with 001 has 13 digits left once it has been a number. */
export const looksStripped = (imsi: string): boolean => /^(1\d{13}|[1-9]\d{0,12})$/.test(imsi);

function readImsi(value: unknown, warn: (what: string) => void): string {
  const text = textOf(value).replace(INVISIBLE, "");
  if (text === "") throw new Fault("the IMSI is missing");
  if (ROUNDED.test(text) && text.length < 24) {
    throw new Fault(`a spreadsheet has turned the IMSI into the number ${text}; ${AS_TEXT}`);
  }
  const imsi = text.replace(/^'|^imsi-?|-|\.0$/gi, "");
  if (!/^\d{1,15}$/.test(imsi)) throw new Fault("the IMSI is not 6 to 15 digits");
  if (text.startsWith("'")) return imsi;
  if (looksStripped(imsi)) {
    const remedy = `${AS_TEXT} (or write '${imsi} if it is that short)`;
    throw new Fault(
      `the IMSI ${imsi} has ${imsi.length} digits and seems to have lost leading zeros; ${remedy}`,
    );
  }
  if (imsi.length < 15) warn("the IMSI has fewer than the usual 15 digits");
  return imsi;
}

function readKey(name: string, value: unknown): string | undefined {
  const text = textOf(value);
  if (/^[0-9a-f]{32}$/i.test(text)) return text.toLowerCase();
  if (text.trim() === "") return undefined;
  if (typeof value === "number" || (ROUNDED.test(text) && text.length < 24)) {
    throw new Fault(`${name} has been turned into a number; ${AS_TEXT}`);
  }
  const hex = text.replace(/\b0x|^'|[\s\p{Cf}:-]/giu, "").toLowerCase();
  if (!/^[0-9a-f]*$/.test(hex)) throw new Fault(`${name} has characters that are not hex digits`);
  if (hex.length === 32 || hex.length === 64) return hex;
  const fault = hex.length < 32 ? "is too short: it has" : "has";
  throw new Fault(`${name} ${fault} ${hex.length} hex digits, and needs 32 (or 64 for TUAK)`);
}

/** Hex that is not marked with 0x: it has a letter, or is padded to 48 bits. */
export const looksHex = (sqn: string): boolean =>
  /^(0\d{11}|\d*[a-f][0-9a-f]*)$/i.test(sqn) && sqn.length <= 12;

function readSqn(value: unknown): unknown {
  if (typeof value !== "string") return value ?? undefined;
  const hex = /^0x([0-9a-f]+)$/i.exec(value.replace(INVISIBLE, ""))?.[1] ?? (looksHex(value) ? value : "");
  const sqn = hex ? parseInt(hex, 16) : readCount(value);
  if (typeof sqn === "number") return sqn;
  throw new Fault(
    /\de\+\d/i.test(value) ? `a spreadsheet has rounded the SQN; ${AS_TEXT}` : "the SQN is no number",
  );
}

function readMsisdn(value: unknown): unknown {
  const text = textOf(value);
  if (ROUNDED.test(text)) throw new Fault(`a spreadsheet has rounded the MSISDN; ${AS_TEXT}`);
  return text === "" ? value : text.replace(/^'?\+?|\.0$|[\s\p{Cf}().-]/gu, "");
}

/** `NAME` or `NAME:MAX_IKE_SAS`, as on the command line. */
function readApn(apn: unknown): unknown {
  if (typeof apn !== "string") return apn;
  const [, name, max] = /^(.*):(\d+)$/.exec(apn) ?? [];
  return name ? { name, maxIkeSas: Number(max) } : { name: apn };
}

function credentialsOf(fields: Entry["fields"], algorithm: string): Record<string, string | undefined> {
  const opType = textOf(fields.opType).toLowerCase();
  if (fields.opOrOpc !== undefined && opType !== "op" && opType !== "opc") {
    throw new Fault('the OP type is neither "op" nor "opc"');
  }
  const either = fields.opOrOpc ?? (opType ? (fields.opc ?? fields.op) : undefined);
  const typed = opType === "op" || opType === "opc" ? { [opType]: either } : fields;
  const [k, opc, op] = [readKey("K", fields.k), readKey("OPc", typed.opc), readKey("OP", typed.op)];
  const variant = opc ?? op;
  if (!k) throw new Fault(variant ? "K is missing" : `the keys are missing; ${WITHOUT_KEYS}`);
  if (!variant) throw new Fault("OPc or OP is missing");
  const named = algorithm || (variant.length === 64 ? "tuak" : "milenage");
  if (named === "tuak" && variant.length !== 64) throw new Fault("TUAK needs a TOPc or TOP of 64 hex digits");
  if (named !== "tuak" && [k, opc, op].some((key) => key?.length === 64)) {
    throw new Fault("Milenage needs a K and an OPc or OP of 32 hex digits");
  }
  return { algorithm: named, k, opc, op };
}

function withOpc(subscriber: NewSubscriber, warn: (what: string) => void): NewSubscriber {
  if (subscriber.op === undefined) return subscriber;
  const { op: opHex, ...rest } = subscriber;
  const [k, op] = [Buffer.from(rest.k, "hex"), Buffer.from(opHex, "hex")];
  if (rest.algorithm === "tuak" && op.length !== 32) throw new Fault("TUAK needs a TOP of 64 hex digits");
  const derived =
    rest.algorithm === "tuak" ? deriveTopc(k, op, rest.tuak?.keccakIterations) : deriveOpc(k, op);
  const opc = derived.toString("hex");
  if ((rest.opc ??= opc) !== opc) warn("OP and K do not give this OPc; the OPc is used");
  return rest;
}

/** Undefined for an entry that is left out with a warning. Throws a `Fault` for one that is wrong. */
export function subscriberOf({ where, fields }: Entry, report: Report): NewSubscriber | undefined {
  const warn = (what: string): void => report.warn(where, what);
  const { opOrOpc, opType, amf, resBits, keccakIterations, ...rest } = fields;
  const algorithm = textOf(fields.algorithm).toLowerCase().replace(/^mil$/, "milenage");
  if (/^(xor|comp128)/.test(algorithm)) {
    warn("left out, since its algorithm is neither Milenage nor TUAK");
    return undefined;
  }
  const input: Record<string, unknown> = rest;
  input.imsi = readImsi(fields.imsi, warn);
  for (const [name, value] of Object.entries(credentialsOf(fields, algorithm))) {
    if (value !== undefined || name in input) input[name] = value;
  }
  if (fields.sqn !== undefined) input.sqn = readSqn(fields.sqn);
  if (fields.msisdn !== undefined) input.msisdn = readMsisdn(fields.msisdn);
  if (Array.isArray(fields.apns)) input.apns = fields.apns.map(readApn);
  if ((resBits ?? keccakIterations) !== undefined) input.tuak = { resBits, keccakIterations };
  if (!/^((0x)?8000)?$/i.test(textOf(amf)))
    warn("the AMF is not stored: the core uses one for all subscribers");
  const parsed = newSubscriber.safeParse(input);
  if (parsed.success) return withOpc(parsed.data, warn);
  const [{ path, code, message } = { path: [], code: "", message: "" }] = parsed.error.issues;
  throw new Fault(`${path.join(".")}: ${code === "unrecognized_keys" ? "has an unknown term" : message}`);
}
