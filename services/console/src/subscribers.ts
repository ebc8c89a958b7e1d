import {
  page,
  type NewSubscriber,
  type Page,
  type StoredSubscriber,
  type Subscriber,
  type SubscriberChange,
} from "@wlancore/api";
import { Refusal, required, type Flows } from "@wlancore/platform";
import type { Subscriber as HssSubscriber } from "@wlancore/protos";
import type { Config } from "./config.ts";
import type { Core } from "./core.ts";
import {
  changedCredentials,
  changedSubscription,
  DEFAULT_SUBSCRIPTION,
  toSubscriber,
  warningsFor,
} from "./subscriber-mapping.ts";

/** The subscribers of all HSSs as one collection. */
export class Subscribers {
  constructor(
    private readonly core: Core,
    private readonly flows: Flows,
    private readonly config: Config,
  ) {}

  async list(query: {
    after?: string;
    limit: number;
    secrets: boolean;
    search?: string;
  }): Promise<Page<Subscriber>> {
    // The copies of an outside HSS's profiles have no keys, and an import refuses a file that holds one.
    const stores = this.core.hss.all.filter(([name]) => !(query.secrets && this.core.isOutside(name)));
    const pages = stores.map(async ([name, hss]) =>
      (await hss.ListSubscribers(query)).subscribers.map((stored) => toSubscriber(stored, name)),
    );
    const merged = (await Promise.all(pages)).flat().sort((a, b) => (a.imsi < b.imsi ? -1 : 1));
    return page(merged, query.limit, ({ imsi }) => imsi);
  }

  async show(imsi: string, secrets: boolean): Promise<Subscriber> {
    const hss = await this.core.locate(imsi);
    return toSubscriber(await this.read(hss, imsi, secrets), hss);
  }

  async add(subscriber: NewSubscriber): Promise<StoredSubscriber> {
    const { imsi, sim, sqn } = subscriber;
    const hss = await this.core.locate(imsi);
    const subscription = changedSubscription(DEFAULT_SUBSCRIPTION, subscriber);
    const credentials = changedCredentials(null, subscriber);
    return this.stored(
      await this.core.hss.named(hss).AddSubscriber({ imsi, sim, sqn, credentials, subscription }),
      hss,
    );
  }

  /** TS 23.234 7.3, or 7.4 if it bars the subscriber. */
  async update(imsi: string, change: SubscriberChange): Promise<StoredSubscriber> {
    const hss = await this.core.locate(imsi);
    const before = await this.read(hss, imsi, true);
    const { version, sim, subscription } = required(before.profile, "profile");
    const request = {
      imsi,
      version,
      sim: change.sim ?? sim,
      sqn: change.sqn,
      credentials: changedCredentials(before.credentials, change),
      subscription: changedSubscription(required(subscription, "subscription"), change),
    };
    const attributes = { imsi, changed: Object.keys(change).join(" ") };
    const work = (): Promise<{ subscriber: HssSubscriber | null }> =>
      this.core.hss.named(hss).UpdateSubscriber(request);
    const answer = change.barred
      ? await this.flows.during("cancellation", attributes, work, "subscriber-barred")
      : await this.flows.during("profile-update", attributes, work);
    return this.stored(answer, hss);
  }

  /** TS 23.234 7.4. */
  async delete(imsi: string): Promise<void> {
    const hss = this.core.hss.named(await this.core.locate(imsi));
    await this.flows.during(
      "cancellation",
      { imsi },
      () => hss.DeleteSubscriber({ imsi }),
      "subscriber-deleted",
    );
  }

  private async read(hss: string, imsi: string, secrets: boolean): Promise<HssSubscriber> {
    const [found] = (await this.core.hss.named(hss).ListSubscribers({ first: imsi, last: imsi, secrets }))
      .subscribers;
    if (!found) throw new Refusal("user-unknown", `there is no subscriber ${imsi}`);
    return found;
  }

  private stored(answer: { subscriber: HssSubscriber | null }, hss: string): StoredSubscriber {
    const stored = required(answer.subscriber, "subscriber");
    const { imsi, subscription } = required(stored.profile, "profile");
    return {
      ...toSubscriber(stored, hss),
      warnings: warningsFor(imsi, required(subscription, "subscription"), this.config),
    };
  }
}
