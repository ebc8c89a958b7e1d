import { isDeepStrictEqual } from "node:util";
import type { NewSubscriber } from "@wlancore/api";
import { fail, ok, type Result } from "@wlancore/bytes";
import { readCsv } from "./csv.ts";
import { textOf } from "./encoding.ts";
import { isJson, readJson } from "./json.ts";
import { isSql, readOsmoHlr } from "./osmo-hlr.ts";
import { Fault, MAX_FILE_SIZE, MAX_SUBSCRIBERS, Report, tooMany, type Entry, type Source } from "./report.ts";
import { subscriberOf } from "./subscriber.ts";
import { isZip, readXlsx } from "./xlsx.ts";

export interface SubscriberFile {
  readonly format: string;
  /** Each IMSI once, with `opc` even where the file gives OP. What the file does not say is undefined. */
  readonly subscribers: NewSubscriber[];
  readonly warnings: string[];
}

const UNKNOWN =
  "the format is not recognized as JSON, an SQL dump or a table; a table needs a header with the columns IMSI, K (or Ki) and OPc (or OP)";

async function sourceOf(octets: Buffer, report: Report): Promise<{ source?: Source; guessed?: boolean }> {
  if (octets.length > MAX_FILE_SIZE) throw tooMany("MiB", MAX_FILE_SIZE / 2 ** 20);
  if (isZip(octets)) return { source: await readXlsx(octets, report) };
  const { text, guessed } = textOf(octets);
  if (!/\S/.test(text)) throw new Fault("the file is empty");
  const read = isJson(text) ? readJson : isSql(text) ? readOsmoHlr : readCsv;
  return { source: read(text, report), guessed };
}

function subscribersOf(entries: Iterable<Entry>, report: Report): NewSubscriber[] {
  const byImsi = new Map<string, { where: string; subscriber: NewSubscriber }>();
  let count = 0;
  for (const entry of entries) {
    if (++count > MAX_SUBSCRIBERS) throw tooMany("subscribers", MAX_SUBSCRIBERS);
    const { where } = entry;
    try {
      const subscriber = subscriberOf(entry, report);
      if (!subscriber) continue;
      const first = byImsi.get(subscriber.imsi);
      if (!first) byImsi.set(subscriber.imsi, { where, subscriber });
      else if (isDeepStrictEqual(first.subscriber, subscriber)) report.warn(where, "repeats an earlier one");
      else report.fault(where, `the IMSI ${subscriber.imsi} is also in ${first.where}, with other values`);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      report.fault(where, error.message);
    }
  }
  return Array.from(byImsi.values(), ({ subscriber }) => subscriber);
}

/** Recognizes the format. A refusal has a line for each of the first bad rows, and never holds a key. */
export async function readSubscribers(
  octets: Buffer,
): Promise<Result<SubscriberFile, "bad-subscriber-file">> {
  const report = new Report();
  try {
    const { source, guessed } = await sourceOf(octets, report);
    if (!source) throw new Fault(UNKNOWN);
    const subscribers = subscribersOf(source.entries, report);
    if (report.refusal) throw new Fault(report.refusal);
    if (subscribers.length === 0 && !source.format.startsWith("wlancore")) {
      throw new Fault(["the file has no subscribers that can be imported", ...report.warnings].join("\n"));
    }
    if (guessed && subscribers.some((it) => /[^ -~]/.test([it.name, it.filterId, it.ssids].join()))) {
      report.warn("the file", "it is not UTF-8 and is read as Windows-1252; check the names with accents");
    }
    return ok({ format: source.format, subscribers, warnings: report.warnings });
  } catch (error) {
    if (error instanceof Fault) return fail("bad-subscriber-file", error.message);
    throw error;
  }
}
