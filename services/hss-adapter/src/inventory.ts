import { INVENTORY_PAGE, nextAfter, selected, type Platform } from "@wlancore/platform";
import { protos } from "@wlancore/protos";
import type { Tables } from "./schema.ts";

/** Few subscribers may be registered, and no index finds them. So a page also ends after this many others. */
const MAX_SCANNED = 50_000;

/** For `wlancore audit`. */
export function serveInventory({ server, store: { db } }: Platform<Tables>): void {
  server.serve(protos.admin.v1.HssInventoryService, {
    async ListRegistrations(request) {
      const subscribers = db.selectFrom("subscribers").where(selected(request)).orderBy("imsi");
      const end = await subscribers.select("imsi").offset(MAX_SCANNED).limit(1).executeTakeFirst();
      const items = await subscribers
        .select(["imsi", "epoch", "subscription as limits"])
        .where("aaaServer", "is not", null)
        .where("swxRoute", "is", null)
        .$if(end !== undefined, (query) => query.where("imsi", "<=", end?.imsi ?? ""))
        .limit(INVENTORY_PAGE)
        .execute();
      return { items, next: nextAfter(items.map(({ imsi }) => imsi)) || end?.imsi };
    },
  });
}
