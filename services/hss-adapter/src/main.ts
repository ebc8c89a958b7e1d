import { APPLICATION } from "@wlancore/diameter";
import {
  keepSealed,
  openVault,
  Refusal,
  required,
  runService,
  type Launch,
  type Platform,
} from "@wlancore/platform";
import { ConfigError, type CoreConfig, type DiameterConfig } from "@wlancore/platform/config";
import { Diameter } from "@wlancore/platform/diameter";
import { protos } from "@wlancore/protos";
import type { HssAdapterConfig } from "./config.ts";
import { Imports } from "./imports.ts";
import { serveInventory } from "./inventory.ts";
import { Keys } from "./keys.ts";
import { Moves } from "./moves.ts";
import { legacyHlr } from "./outside/hlr.ts";
import { OutsideHss } from "./outside/hss.ts";
import { migrations, type Tables } from "./schema.ts";
import { Subscribers } from "./subscribers.ts";
import { SwxServer } from "./swx/server.ts";
import { OwnStore, type Wx } from "./wx.ts";
import { zhOver } from "./zh.ts";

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
    const wx = await openSource(platform, keys, config, instance);
    platform.server.serve(protos.wx.v1.WxService, wx);
    platform.server.serve(protos.zh.v1.ZhService, zhOver(wx));
    serveInventory(platform);
    serveAdmin(platform, keys, config.hssAdapter.outside[instance]?.diameter !== undefined);
  };
  return runService({ service: "hss-adapter", schema: `hss_${instance}`, migrations, start }, config, launch);
}

async function openSource(
  platform: Platform<Tables>,
  keys: Keys,
  config: Config,
  instance: string,
): Promise<Wx> {
  const own = new OwnStore(platform.store, keys, config.hssAdapter);
  const outside = config.hssAdapter.outside[instance];
  const open = (node: DiameterConfig, key: string): Diameter =>
    new Diameter(platform, config.plmn, node, {
      key,
      label: "hss-{instance}",
      instance,
      applications: [APPLICATION.swx],
    });
  if (outside?.gsup) return legacyHlr(platform, own, keys, outside.gsup, outside.maxIkeSas);
  if (outside?.diameter) {
    const diameter = open(outside.diameter, `hssAdapter.outside.${instance}.diameter`);
    const { wx } = new OutsideHss(platform, own, keys, diameter, outside);
    await diameter.start();
    return wx;
  }
  if (config.hssAdapter.diameter.peers.length > 0) {
    const diameter = open(config.hssAdapter.diameter, "hssAdapter.diameter");
    const server = new SwxServer(platform, own, diameter, config, instance);
    await diameter.start();
    await server.followOrders();
  }
  return own.wx;
}

function refuseChange(): never {
  throw new Refusal("outside-hss", "the SLF gives this IMSI to an outside HSS");
}

/** @param copies the store only holds copies of an outside HSS's profiles */
function serveAdmin({ server, store, lifetime }: Platform<Tables>, keys: Keys, copies: boolean): void {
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
    ...(copies && {
      AddSubscriber: refuseChange,
      UpdateSubscriber: refuseChange,
      DeleteSubscriber: refuseChange,
      StageImport: refuseChange,
      TakeOver: refuseChange,
    }),
  });
}
