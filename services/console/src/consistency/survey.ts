/** Asks the services what they hold. Nothing here takes silence for an empty answer. */
import {
  addressedTo,
  events,
  HssStubs,
  INVENTORY_PAGE,
  Refusal,
  type EventType,
  type Lease,
  type Platform,
  type Stub,
} from "@wlancore/platform";
import { protos } from "@wlancore/protos";
import type { Config } from "../config.ts";
import { SERVICES } from "../core.ts";
import type { Queue, Witness } from "./examine.ts";
import type { Inventory } from "./judge.ts";

const DEADLINE_MS = 5000;
/** Of one list, since the console holds them all at once. */
const MAX_ITEMS = 300_000;
const { v1 } = protos.admin;

type List<T> = (request: { after: string; imsis: string[] }) => Promise<{ items: T[]; next: string }>;

export class Survey implements Witness {
  constructor(
    private readonly platform: Pick<Platform<unknown>, "clients" | "leases" | "bus">,
    private readonly config: Config,
  ) {}

  async inventory(imsis?: string[]): Promise<Inventory> {
    const { clients } = this.platform;
    const { services } = this.config;
    const read = <T>(name: string, list: List<T>): Promise<T[]> => asking(name, readAll(list, imsis));
    const gateways = (await this.processes()).filter(({ service }) => service === "epdg");
    const gateway = ({ address }: Lease): Stub<typeof v1.EpdgInventoryService.service> =>
      clients.stub(v1.EpdgInventoryService, address, options("epdg-unavailable"));
    const aaa = clients.stub(v1.AaaInventoryService, services.aaa, options("aaa-unavailable"));
    const wag = clients.stub(v1.WagInventoryService, services.wagFilter, options("wag-filter-unavailable"));
    const stores = new HssStubs(clients, v1.HssInventoryService, this.config, DEADLINE_MS).all;

    const [holdings, filters, tunnels, leases, registrations] = await Promise.all([
      read("aaa", aaa.ListHoldings),
      read("wag-filter", wag.ListFiltered),
      fromEach(gateways, async (lease) =>
        (await read(lease.name, gateway(lease).ListHeldTunnels)).map((each) => ({
          ...each,
          gateway: lease.name,
        })),
      ),
      fromEach(gateways.slice(0, 1), (lease) => read(lease.name, gateway(lease).ListAddressLeases)),
      fromEach(stores, async ([hss, store]) =>
        (await read(`the HSS ${hss}`, store.ListRegistrations)).map((each) => ({ ...each, hss })),
      ),
    ]);
    return { gateways: gateways.map(({ name }) => name), holdings, filters, tunnels, leases, registrations };
  }

  async queues(): Promise<Queue[]> {
    const { clients, bus } = this.platform;
    const processes = await this.processes();
    const [consumers, outboxes] = await Promise.all([
      asking("NATS", bus.backlogs()),
      Promise.all(
        processes.map(({ name, address }) =>
          asking(name, clients.stub(v1.OutboxService, address, options("not-audited")).DescribeOutbox({})),
        ),
      ),
    ]);
    // Orders to a gateway that is gone are kept in case it comes back.
    const awaited = (subject: string): boolean =>
      !isToAbsent(events.tunnelAbort, subject, processes) &&
      !isToAbsent(events.tunnelUpdate, subject, processes);
    const bySchema = new Map(outboxes.map((outbox) => [outbox.schema, outbox]));
    return [
      ...[...bySchema.values()].map(({ schema, ...rest }) => ({ name: `the outbox of ${schema}`, ...rest })),
      ...consumers
        .filter(({ subject }) => awaited(subject))
        .map(({ consumer, ...rest }) => ({ name: `the consumer ${consumer}`, ...rest })),
    ];
  }

  private async processes(): Promise<Lease[]> {
    const live = await asking("Postgres", this.platform.leases.live());
    // The console is here, even if it has been too busy to renew its lease.
    const absent = SERVICES.filter(
      (name) => name !== "console" && !live.some(({ service }) => service === name),
    );
    if (absent.length > 0)
      throw new Refusal("not-audited", `no process of ${absent.join(" or ")} is running`);
    return live;
  }
}

function isToAbsent<In, Out>(order: EventType<In, Out>, subject: string, live: Lease[]): boolean {
  return (
    subject.startsWith(`${order.subject}.`) &&
    live.every(({ name }) => addressedTo(order, name).subject !== subject)
  );
}

function options(unavailable: Refusal["cause"]): { unavailable: Refusal["cause"]; deadlineMs: number } {
  return { unavailable, deadlineMs: DEADLINE_MS };
}

function asking<T>(name: string, answer: Promise<T>): Promise<T> {
  return answer.catch((error: unknown) => {
    throw new Refusal("not-audited", `${name} could not be asked: ${Refusal.from(error).message}`);
  });
}

async function fromEach<Source, T>(sources: Source[], read: (source: Source) => Promise<T[]>): Promise<T[]> {
  return (await Promise.all(sources.map(read))).flat();
}

/** @param only all subscribers if absent */
export async function readAll<T>(list: List<T>, only?: string[]): Promise<T[]> {
  const all: T[] = [];
  for (let from = 0; from < (only?.length ?? 1); from += INVENTORY_PAGE) {
    const imsis = only?.slice(from, from + INVENTORY_PAGE) ?? [];
    let after = "";
    do {
      const { items, next } = await list({ after, imsis });
      for (const item of items) all.push(item);
      if (all.length > MAX_ITEMS) throw new Error(`it holds more than the ${MAX_ITEMS} that an audit reads`);
      after = next;
    } while (after);
  }
  return all;
}
