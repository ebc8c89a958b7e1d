import { isImsi } from "@wlancore/identity";
import { gathered, type Handlers, type Store } from "@wlancore/platform";
import type { protos } from "@wlancore/protos";
import { Auc } from "./auc.ts";
import type { HssAdapterConfig } from "./config.ts";
import { examineKeys } from "./examination.ts";
import type { Keys } from "./keys.ts";
import { SubscriberLedger } from "./ledger.ts";
import { Registrations } from "./registrations.ts";
import { profileOf, readProfiles, whyAbsent } from "./rows.ts";
import type { Tables } from "./schema.ts";

export type Wx = Handlers<typeof protos.wx.v1.WxService.service>;

/** Wx over our own store. An outside HSS or HLR replaces parts of it, and SWx serves the same parts. */
export class OwnStore {
  readonly ledger;
  readonly auc;
  readonly registrations;
  readonly find;
  readonly wx: Wx;

  constructor(store: Store<Tables>, keys: Keys, config: HssAdapterConfig) {
    this.ledger = new SubscriberLedger(store);
    this.auc = new Auc(store, this.ledger, keys, config);
    this.registrations = new Registrations(this.ledger);
    this.find = gathered((imsis: string[]) => readProfiles(store.db, imsis));
    this.wx = {
      GetProfile: async ({ imsi }) => {
        const row = isImsi(imsi) ? await this.find(imsi) : undefined;
        if (!row) throw await whyAbsent(store.db, imsi);
        return { profile: profileOf(row), otherServer: (row.swxRoute && row.aaaServer) ?? "" };
      },
      GetQuintuplet: (request) => this.auc.quintuplet(request),
      GetTriplets: async ({ imsi }) => ({ triplets: await this.auc.triplets(imsi) }),
      Register: async (request) => ({ profile: await this.registrations.register(request) }),
      Purge: (request) => this.registrations.purge(request),
      ReportFailure: (request) => this.registrations.reportFailure(request),
      RecordPgw: (request) => this.registrations.recordPgw(request),
      ExamineKeys: async ({ imsi }) => ({ finding: await examineKeys(store.db, keys, imsi) }),
    };
  }
}
