import { formatAddress } from "@wlancore/ip";
import { INVENTORY_PAGE, nextAfter } from "@wlancore/platform";
import { protos, type AddressLease, type HeldTunnel } from "@wlancore/protos";
import { sql } from "kysely";
import type { Context } from "./context.ts";
import { subnetText } from "./pool.ts";
import type { Tunnel } from "./tunnel.ts";

/** For `wlancore audit`. */
export function serveInventory({ platform: { server, store }, tunnels, apns }: Context): void {
  const describe = (tunnel: Tunnel): HeldTunnel => {
    const { id, imsi, apn, swm, session, inner, maxChildSas, earlierChildSas } = tunnel;
    const ipv4 = inner.ipv4 ? [formatAddress(inner.ipv4)] : [];
    const ipv6 = inner.ipv6 ? [subnetText(inner.ipv6)] : [];
    return {
      id,
      imsi,
      established: tunnel.isEstablished,
      swm: swm !== undefined,
      addresses: apns.get(apn)?.config.breakout === "s2b" ? [] : [...ipv4, ...ipv6],
      childSas: session.childCount,
      allowedChildSas: Math.max(maxChildSas, earlierChildSas),
    };
  };
  server.serve(protos.admin.v1.EpdgInventoryService, {
    ListHeldTunnels({ after, imsis }) {
      const wanted = new Set(imsis);
      const page = firstById(
        tunnels.byId.values(),
        ({ id, imsi, closed }) => !closed && id > after && (wanted.size > 0 ? wanted.has(imsi) : imsi !== ""),
      );
      return Promise.resolve({ items: page.map(describe), next: nextAfter(page.map(({ id }) => id)) });
    },
    async ListAddressLeases({ after, imsis }) {
      // Without an index, `= any` would compare each row with each IMSI. `is true` has them hashed.
      const wanted = imsis.length > 0 ? sql`(imsi in (select unnest(${imsis}::text[]))) is true` : sql`true`;
      const { rows } = await sql<AddressLease>`
        select address, imsi, tunnel_id, gateway from (
          select address, imsi from addresses where address > ${after} and ${wanted}
          order by address limit ${INVENTORY_PAGE}
        ) page
        left join lateral (select tunnel_id, gateway from address_leases where address = page.address offset 0) l on true
        order by address`.execute(store.db);
      return { items: rows, next: nextAfter([...new Set(rows.map(({ address }) => address))]) };
    },
  });
}

/** A page in the order of ids. To sort the whole table for each page would hold up IKE. */
export function firstById<T extends { id: string }>(all: Iterable<T>, wanted: (item: T) => boolean): T[] {
  const cut = (items: T[]): T[] => items.sort((a, b) => (a.id < b.id ? -1 : 1)).slice(0, INVENTORY_PAGE);
  let page: T[] = [];
  let last: string | undefined;
  for (const item of all) {
    if ((last !== undefined && item.id > last) || !wanted(item)) continue;
    if (page.push(item) < 2 * INVENTORY_PAGE) continue;
    page = cut(page);
    last = page.at(-1)?.id;
  }
  return cut(page);
}
