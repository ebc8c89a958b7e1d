import { annotate, runService, type Launch, type Platform } from "@wlancore/platform";
import type { CoreConfig } from "@wlancore/platform/config";
import { protos } from "@wlancore/protos";
import { Ranges } from "./ranges.ts";
import { migrations, type Tables } from "./schema.ts";

export function main(config: CoreConfig, launch: Launch): Promise<void> {
  const start = ({ server, store }: Platform<Tables>): void => {
    const ranges = new Ranges(store.db, Object.keys(config.services.hss));
    server.serve(protos.dw.v1.DwService, {
      async Locate({ imsi }) {
        const [hss] = await ranges.locate([imsi]);
        annotate({ hss });
        return { hss };
      },
    });
    server.serve(protos.admin.v1.SlfAdminService, {
      ListRanges: async () => ({ ranges: await ranges.list(), catchAll: ranges.catchAll }),
      LocateAll: async ({ imsis }) => ({ hss: await ranges.locate(imsis) }),
      SetRange: (range) => ranges.set(range),
      RemoveRange: ({ first, last }) => ranges.remove(first, last),
    });
  };
  return runService({ service: "slf", schema: "slf", migrations, start }, config, launch);
}
