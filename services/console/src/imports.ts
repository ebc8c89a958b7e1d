import { randomBytes, randomUUID } from "node:crypto";
import type { Generated, ImportReport, NewSubscriber, SubscriberChange } from "@wlancore/api";
import { formatPlmn } from "@wlancore/identity";
import { Refusal } from "@wlancore/platform";
import type { FinishImportResponse, ImportEntry } from "@wlancore/protos";
import type { Config } from "./config.ts";
import type { Core } from "./core.ts";
import {
  changedCredentials,
  DEFAULT_SUBSCRIPTION,
  subscriptionPatch,
  warningsFor,
} from "./subscriber-mapping.ts";

const PART = 2000;
const PREVIEW_ROWS = 20;
const MAX_WARNINGS = 20;
const IMSI_LENGTH = 15;

/** By their text, with the first subscriber that each is about. */
type Warnings = Map<string, { imsi: string; count: number }>;

export interface ImportOptions {
  dryRun?: boolean;
  onlyNew?: boolean;
  progress?: (done: number, total: number) => void;
}

/** Subscribers in bulk, over all HSSs. */
export class Imports {
  constructor(
    private readonly core: Core,
    private readonly config: Config,
  ) {}

  async run(
    subscribers: readonly NewSubscriber[],
    options: ImportOptions,
  ): Promise<Omit<ImportReport, "format">> {
    const { dryRun = false, onlyNew } = options;
    const importId = randomUUID();
    const staged = new Map<string, number>();
    const warnings: Warnings = new Map();
    const finish = (really: boolean): Promise<FinishImportResponse[]> =>
      Promise.all(
        [...staged].map(([name, entries]) =>
          this.core.hss
            .named(name)
            .FinishImport({ importId, entries, onlyNew, dryRun: !really, defaults: DEFAULT_SUBSCRIPTION }),
        ),
      );
    try {
      for (let done = 0; done < subscribers.length; done += PART) {
        options.progress?.(done, subscribers.length);
        await this.stage(
          importId,
          subscribers.slice(done, done + PART).map((each) => this.entryOf(each, warnings)),
          staged,
        );
      }
      // Each HSS commits by itself, so with several, all first say whether they would.
      if (staged.size > 1 && !dryRun) await finish(false);
      return report(subscribers, await finish(!dryRun), dryRun, warnings);
    } finally {
      for (const name of staged.keys())
        this.core.hss
          .named(name)
          .DropImport({ importId })
          .catch(() => undefined);
    }
  }

  /** Without a first IMSI they follow the last that was generated, in the network's block that starts with 90. */
  async generate(count: number, firstImsi: string | undefined, terms: SubscriberChange): Promise<Generated> {
    const first = firstImsi ?? (await this.nextFree());
    const imsiAt = (offset: number): string => String(Number(first) + offset).padStart(first.length, "0");
    const lastImsi = imsiAt(count - 1);
    if (lastImsi.length > first.length)
      throw new Refusal("invalid-request", `${count} IMSIs do not fit after ${first}`);
    const subscribers = Array.from({ length: count }, (_, i) => {
      const keys = randomBytes(32).toString("hex");
      return { ...terms, imsi: imsiAt(i), k: keys.slice(0, 32), opc: keys.slice(32) };
    });
    return { added: (await this.run(subscribers, { onlyNew: true })).added, firstImsi: first, lastImsi };
  }

  async deleteNamed(first: string, last: string, name: string): Promise<number> {
    const answers = await Promise.all(
      this.core.hss.all.map(([, hss]) => hss.DeleteSubscribers({ first, last, name })),
    );
    return answers.reduce((sum, { deleted }) => sum + deleted, 0);
  }

  private async nextFree(): Promise<string> {
    const block = `${formatPlmn(this.config.plmn)}90`;
    const range = {
      first: block.padEnd(IMSI_LENGTH, "0"),
      last: block.padEnd(IMSI_LENGTH, "9"),
      descending: true,
      limit: 1,
    };
    const lists = await Promise.all(this.core.hss.all.map(([, hss]) => hss.ListSubscribers(range)));
    const taken = lists.flatMap(({ subscribers }) =>
      subscribers.map(({ profile }) => Number(profile?.imsi.padEnd(IMSI_LENGTH, "0"))),
    );
    return String(Math.max(Number(range.first), ...taken) + 1).padStart(IMSI_LENGTH, "0");
  }

  private entryOf(subscriber: NewSubscriber, warnings: Warnings): ImportEntry {
    const { imsi, sim, sqn = 0 } = subscriber;
    const patch = subscriptionPatch(subscriber);
    for (const text of warningsFor(imsi, patch, this.config)) {
      const like = warnings.get(text) ?? { imsi, count: 0 };
      warnings.set(text, { ...like, count: like.count + 1 });
    }
    return {
      imsi,
      sim,
      sqn,
      credentials: changedCredentials(null, subscriber) ?? null,
      subscription: JSON.stringify(patch),
    };
  }

  private async stage(importId: string, entries: ImportEntry[], staged: Map<string, number>): Promise<void> {
    const homes = (await this.core.slf.LocateAll({ imsis: entries.map(({ imsi }) => imsi) })).hss;
    for (const name of new Set(homes)) {
      const own = entries.filter((_, i) => homes[i] === name);
      const hss = this.core.hss.named(name);
      staged.set(name, (staged.get(name) ?? 0) + own.length);
      await hss.StageImport({ importId, entries: own });
    }
  }
}

function report(
  subscribers: readonly NewSubscriber[],
  answers: FinishImportResponse[],
  dryRun: boolean,
  found: Warnings,
): Omit<ImportReport, "format"> {
  const updated = new Set(answers.flatMap((answer) => answer.updated));
  const unchanged = new Set(answers.flatMap((answer) => answer.unchanged));
  const warnings = [...found]
    .slice(0, MAX_WARNINGS)
    .map(([text, { imsi, count }]) => `${imsi}${count > 1 ? ` and ${count - 1} more` : ""}: ${text}`);
  if (found.size > MAX_WARNINGS) warnings.push(`${found.size - MAX_WARNINGS} more warnings are left out`);
  return {
    dryRun,
    added: subscribers.length - updated.size - unchanged.size,
    updated: updated.size,
    unchanged: unchanged.size,
    warnings,
    preview: subscribers.slice(0, PREVIEW_ROWS).map(({ imsi, name = null, apns = [] }) => ({
      imsi,
      name,
      apns: apns.map((apn) => apn.name),
      change: updated.has(imsi) ? "updated" : unchanged.has(imsi) ? "unchanged" : "added",
    })),
  };
}
