import { isImsi } from "@wlancore/identity";
import {
  gathered,
  keepSealed,
  openVault,
  required,
  runService,
  type Launch,
  type Platform,
} from "@wlancore/platform";
import { ConfigError, type CoreConfig } from "@wlancore/platform/config";
import { protos } from "@wlancore/protos";
import { Auc } from "./auc.ts";
import type { HssAdapterConfig } from "./config.ts";
import { examineKeys } from "./examination.ts";
import { Imports } from "./imports.ts";
import { Keys } from "./keys.ts";
import { SubscriberLedger } from "./ledger.ts";
import { Moves } from "./moves.ts";
import { Registrations } from "./registrations.ts";
import { readProfiles, userUnknown } from "./rows.ts";
import { migrations, type Tables } from "./schema.ts";
import { Subscribers } from "./subscribers.ts";

const PRUNE_MS = 600_000;

type Config = CoreConfig & { hssAdapter: HssAdapterConfig };

export function main(config: Config, launch: Launch): Promise<void> {
  const { instances } = config.hssAdapter;
  const instance = launch.instance ?? instances[0] ?? "";
  if (!instances.includes(instance)) {
    throw new ConfigError(`There is no HSS "${instance}"; hssAdapter.instances has ${instances.join(", ")}.`);
  }
  const vault = openVault();
  const keys = new Keys(vault);
  const start = async (platform: Platform<Tables>): Promise<void> => {
    await keepSealed(platform, vault, () => keys.reseal(platform.store.db));
    serveWx(platform, keys, config.hssAdapter);
    serveAdmin(platform, keys);
  };
  return runService({ service: "hss-adapter", schema: `hss_${instance}`, migrations, start }, config, launch);
}

function serveWx({ server, store }: Platform<Tables>, keys: Keys, config: HssAdapterConfig): void {
  const ledger = new SubscriberLedger(store);
  const auc = new Auc(store, ledger, keys, config);
  const registrations = new Registrations(ledger);
  const readProfile = gathered((imsis: string[]) => readProfiles(store.db, imsis));
  server.serve(protos.wx.v1.WxService, {
    async GetProfile({ imsi }) {
      const profile = isImsi(imsi) ? await readProfile(imsi) : undefined;
      if (!profile) throw userUnknown(imsi);
      return { profile };
    },
    GetQuintuplet: (request) => auc.quintuplet(request),
    GetTriplets: async ({ imsi }) => ({ triplets: await auc.triplets(imsi) }),
    Register: async (request) => ({ profile: await registrations.register(request) }),
    Purge: (request) => registrations.purge(request),
    ReportFailure: (request) => registrations.reportFailure(request),
    ExamineKeys: async ({ imsi }) => ({ finding: await examineKeys(store.db, keys, imsi) }),
  });
}

function serveAdmin({ server, store, lifetime }: Platform<Tables>, keys: Keys): void {
  const imports = new Imports(store, keys);
  lifetime.every("dropping abandoned imports", PRUNE_MS, () => imports.prune());
  const subscribers = new Subscribers(store, keys);
  const moves = new Moves(store, keys);
  server.serve(protos.admin.v1.HssAdminService, {
    AddSubscriber: async (request) => ({ subscriber: await subscribers.add(request) }),
    UpdateSubscriber: async (request) => ({ subscriber: await subscribers.update(request) }),
    DeleteSubscriber: ({ imsi }) => subscribers.delete(imsi),
    ListSubscribers: async (request) => ({ subscribers: await subscribers.list(request) }),
    CountSubscribers: () => subscribers.count(),
    StageImport: (request) => imports.stage(request),
    FinishImport: (request) => imports.finish(request),
    DropImport: ({ importId }) => imports.drop(importId),
    DeleteSubscribers: async (request) => ({ deleted: await subscribers.deleteNamed(request) }),
    HandOver: async ({ imsi }) => ({ subscriber: subscribers.describe(await moves.handOver(imsi), true) }),
    TakeOver: ({ subscriber }) => moves.takeOver(required(subscriber, "subscriber")),
    FinishHandOver: ({ imsi }) => moves.finishHandOver(imsi),
  });
}
