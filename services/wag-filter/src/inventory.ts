import { INVENTORY_PAGE, nextAfter, selected, type Platform } from "@wlancore/platform";
import { protos } from "@wlancore/protos";
import type { Tables } from "./schema.ts";

/** For `wlancore audit`. */
export function serveInventory({ server, store }: Platform<Tables>): void {
  server.serve(protos.admin.v1.WagInventoryService, {
    async ListFiltered(request) {
      const rows = await store.db
        .selectFrom("filters")
        .select(["imsi", "rules"])
        .where(selected(request))
        .orderBy("imsi")
        .limit(INVENTORY_PAGE)
        .execute();
      const items = rows.flatMap(({ imsi, rules }) => rules.map(({ sessionId }) => ({ imsi, sessionId })));
      return { items, next: nextAfter(rows.map(({ imsi }) => imsi)) };
    },
  });
}
