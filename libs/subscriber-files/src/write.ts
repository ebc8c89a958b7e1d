import type { Subscriber } from "@wlancore/api";
import Papa from "papaparse";
import { COLUMNS, markText, writeList } from "./cells.ts";
import { looksStripped } from "./subscriber.ts";

type Column = keyof typeof COLUMNS;

const SECRETS: readonly Column[] = ["k", "opc", "resBits", "keccakIterations"];

/** As on the command line if that says it all, else with every term. */
function apnsOf({ apns }: Subscriber): unknown[] {
  const more = apns.some(
    (apn) => apn.visitedGatewayAllowed || (apn.ipv4 ?? apn.ipv6 ?? apn.chargingCharacteristics),
  );
  return more ? apns : apns.map(({ name, maxIkeSas }) => (maxIkeSas === 1 ? name : `${name}:${maxIkeSas}`));
}

function cellOf(subscriber: Subscriber, column: Column): string {
  if (column === "imsi") return (looksStripped(subscriber.imsi) ? "'" : "") + subscriber.imsi;
  if (column === "resBits" || column === "keccakIterations") return String(subscriber.tuak?.[column] ?? "");
  const value = column === "apns" ? apnsOf(subscriber) : subscriber[column];
  return markText(Array.isArray(value) ? writeList(value) : String(value ?? ""));
}

/** Ends with a line end. CSV has the columns of keys only if the subscribers have them. */
export function writeSubscribers(subscribers: readonly Subscriber[], format: "json" | "csv"): string {
  if (format === "json") return `${JSON.stringify(subscribers, null, 2)}\n`;
  const secrets = subscribers.length === 0 || subscribers.some(({ k }) => k !== undefined);
  const columns = (Object.keys(COLUMNS) as Column[]).filter((column) => secrets || !SECRETS.includes(column));
  const rows = subscribers.map((subscriber) => columns.map((column) => cellOf(subscriber, column)));
  return `${Papa.unparse([columns, ...rows], { newline: "\n" })}\n`;
}
