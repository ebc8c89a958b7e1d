/** The flags that `subscribers add` and `subscribers update` share. */
import type { SubscriberInput } from "@wlancore/api";
import { InvalidArgumentError, Option, type Command } from "commander";
import { key, repeated, sqn, whole, type Parser } from "../arguments.ts";

type Apn = NonNullable<SubscriberInput["apns"]>[number];

/** As commander gives them. It turns a parser's null into an empty string. */
export type SubscriberOptions = Record<string, unknown> & {
  apn?: Apn[];
  resBits?: 32 | 64 | 128;
  keccakIterations?: number;
};

function apn(text: string): Apn {
  const [head = "", ...terms] = text.split(",");
  const [name = "", max, ...extra] = head.split(":");
  if (extra.length > 0) throw new InvalidArgumentError("Expected NAME or NAME:MAX_IKE_SAS.");
  const parsed: Apn = { name, maxIkeSas: max === undefined ? 1 : whole(1, 1024)(max) };
  for (const term of terms) {
    const [word, value = ""] = term.split("=");
    if (term === "visited") parsed.visitedGatewayAllowed = true;
    else if (word === "ip") parsed[value.includes(":") ? "ipv6" : "ipv4"] = value;
    else if (word === "charging") parsed.chargingCharacteristics = value;
    else throw new InvalidArgumentError("After the name, expected visited, ip=ADDRESS or charging=HEX.");
  }
  return parsed;
}

const list: Parser<string[]> = (text) =>
  text === "" || text === "any" ? [] : text.split(",").map((each) => each.trim());
const clearable =
  <T>(parse: Parser<T>): Parser<T | ""> =>
  (text) =>
    text === "" || text === "none" ? "" : parse(text);
const text = clearable(String);
const count = (max: number): Parser<number | ""> => clearable(whole(1, max));
/** A date alone means its first moment, in UTC. */
const time = clearable((value) => (/^\d{4}-\d\d-\d\d$/.test(value) ? `${value}T00:00:00Z` : value));

const BARS = {
  barred: "all access",
  "wlan-access-barred": "Wi-Fi access",
  "ip-access-barred": "tunnels",
  "roaming-barred": "every visited network",
};

export function addSubscriberOptions(command: Command, { lifting }: { lifting: boolean }): Command {
  command
    .option("--k <hex>", "the card's key", key("--k"))
    .addOption(new Option("--opc <hex>", "OPc, or TOPc with TUAK").argParser(key("--opc")).conflicts("op"))
    .option("--op <hex>", "OP or TOP, from which OPc is derived", key("--op"))
    .option("--sim", "a SIM without a USIM application, which can do only EAP-SIM")
    .addOption(new Option("--algorithm <name>", "the card's algorithm").choices(["milenage", "tuak"]))
    .option("--res-bits <n>", "the length of TUAK's RES: 32, 64 or 128", whole(32, 128))
    .option("--keccak-iterations <n>", "of TUAK", whole(1, 255))
    .option("--sqn <n>", "the last sequence number used; it is never lowered", sqn)
    .option(
      "--apn <name[:max][,visited][,ip=addr][,charging=hex]>",
      "repeatable; the first is the default, and * is every APN",
      repeated(apn),
    )
    .option("--name <text>", "for people", text)
    .option("--msisdn <digits>", "the phone number", text)
    .option("--visited-networks <mccmnc,…>", "the only visited networks allowed, or `any`", list)
    .option("--ssids <ssid,…>", "the only SSIDs allowed, or `any`", list)
    .option("--access-hours <hh:mm-hh:mm,…>", "the only times of day allowed, in UTC, or `any`", list)
    .option("--valid-until <time>", "when the subscription ends, or `none`", time)
    .option("--session-timeout-seconds <n>", "of a WLAN session, or `none`", count(366 * 86_400))
    .option("--max-wlan-sessions <n>", "at once, or `none` for the core's default", count(64))
    .option("--max-active-apns <n>", "at once, or `none`", count(64))
    .option("--max-child-sas <n>", "in one IKE SA, or `none` for the APN's limit", count(1024))
    .option("--charging-characteristics <hex>", "4 hex digits, or `none`", text)
    .option("--filter-id <name>", "for the access point, or `none`", text)
    .option("--vlan <id>", "for the access point, or `none`", count(4094));
  for (const [flag, what] of Object.entries(BARS)) {
    command.option(`--${flag}`, `bar ${what}`);
    if (lifting) command.option(`--no-${flag}`, "lift that");
  }
  return lifting ? command.option("--no-sim", "a USIM") : command;
}

export function toInput({
  apn: apns,
  resBits,
  keccakIterations,
  ...rest
}: SubscriberOptions): SubscriberInput {
  const fields = Object.entries(rest).map(([name, value]): [string, unknown] => [
    name,
    value === "" ? null : value,
  ]);
  const tuak = (resBits ?? keccakIterations) ? { resBits, keccakIterations } : undefined;
  return { ...Object.fromEntries(fields), apns, tuak };
}
