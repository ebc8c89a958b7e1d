import { randomInt } from "node:crypto";
import type {
  FilterRule,
  Network,
  Page,
  Session,
  Status,
  Subscriber,
  TraceSummary,
  Usage,
} from "@wlancore/api";
import { formatPlmn } from "@wlancore/identity";
import type { Core, CoreCounts, Order, TestSubscriber } from "@wlancore/load";
import type { Client } from "../client.ts";
import { credentialsOf } from "../device/card.ts";

const IMSI_LENGTH = 15;
/** A run has at most a million devices, whose numbers take an IMSI's last digits. */
const OWN_DIGITS = 6;

/** The load tester's view from the inside, through the admin API. */
export class ApiCore implements Core {
  /** A random block after the network's digits and an 8. The name keeps even a collision from deleting another's. */
  private readonly block: string;
  private readonly name = `Load test ${new Date().toISOString()} ${process.pid}`;

  constructor(
    private readonly client: Client,
    private readonly network: Network,
  ) {
    const prefix = `${formatPlmn(network.plmn)}8`;
    const digits = IMSI_LENGTH - OWN_DIGITS - prefix.length;
    this.block = prefix + String(randomInt(10 ** digits)).padStart(digits, "0");
  }

  async provision({ usims, sims, apns: names, maxIkeSas }: Order): Promise<TestSubscriber[]> {
    const apns = (names.length > 0 ? names : ["*"]).map((name) => ({ name, maxIkeSas }));
    for (const [count, offset, sim] of [
      [usims, 0, false],
      [sims, usims, true],
    ] as const) {
      const body = {
        count,
        sim,
        apns,
        name: this.name,
        firstImsi: this.block + String(offset).padStart(OWN_DIGITS, "0"),
      };
      if (count > 0) await this.client.call("POST", "/subscribers/generate", { body });
    }
    return (await this.own(true)).map((each) => ({ imsi: each.imsi, credentials: credentialsOf(each) }));
  }

  async remove(): Promise<void> {
    const body = {
      first: this.block.padEnd(IMSI_LENGTH, "0"),
      last: this.block.padEnd(IMSI_LENGTH, "9"),
      name: this.name,
    };
    await this.client.call("POST", "/subscribers/delete", { body });
  }

  childSaLimit(apn: string | undefined): Promise<number | undefined> {
    const { apns, gateways } = this.network;
    return Promise.resolve(
      apns.find(({ name }) => name === (apn ?? name))?.maxChildSas ?? gateways[0]?.maxChildSas,
    );
  }

  sessions(): Promise<Session[]> {
    return this.client.list("/sessions");
  }

  async counts(): Promise<CoreCounts> {
    return (await this.client.get<Status>("/status")).counts;
  }

  async remnants(): ReturnType<Core["remnants"]> {
    const [subscribers, rules] = await Promise.all([
      this.own(false),
      this.client.list<FilterRule>("/filters"),
    ]);
    const imsis = new Set(subscribers.map(({ imsi }) => imsi));
    return [
      ...subscribers
        .filter(({ registration }) => registration)
        .map(({ imsi }) => ({ imsi, kind: "registration" as const })),
      ...rules.filter(({ imsi }) => imsis.has(imsi)).map(({ imsi }) => ({ imsi, kind: "filter" as const })),
    ];
  }

  async traceOf({ imsi, atMs }: { imsi: string; atMs: number }): Promise<string | undefined> {
    const { items } = await this.client.get<Page<TraceSummary>>("/traces", { imsi, failed: true });
    const distance = ({ startedAt }: TraceSummary): number => Math.abs(Date.parse(startedAt) - atMs);
    return items.sort((a, b) => distance(a) - distance(b))[0]?.traceId;
  }

  async usage(): Promise<Usage[]> {
    return (await this.client.get<{ processes: Usage[] }>("/usage")).processes;
  }

  private async own(secrets: boolean): Promise<Subscriber[]> {
    const inBlock = await this.client.list<Subscriber>("/subscribers", { search: this.block, secrets });
    return inBlock.filter(({ name }) => name === this.name);
  }
}
