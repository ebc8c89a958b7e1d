import { HssStubs, isRefusal, required, type RpcClients, type Stub } from "@wlancore/platform";

import { protos, type Profile } from "@wlancore/protos";
import { LRUCache } from "lru-cache";

import type { Config } from "./config.ts";

const MAX_LOCATIONS = 100_000;
const LOCATION_MS = 600_000;
const DEADLINE_MS = 4000;

type Wx = Stub<typeof protos.wx.v1.WxService.service>;

/** Wx to whichever HSS the SLF names, with its answers cached (TS 23.234 7.12). */
export class Hss {
  private readonly locations = new LRUCache<string, string>({ max: MAX_LOCATIONS, ttl: LOCATION_MS });
  private readonly dw;
  private readonly wx;

  constructor(
    clients: RpcClients,
    private readonly config: Config,
  ) {
    this.wx = new HssStubs(clients, protos.wx.v1.WxService, config, DEADLINE_MS);
    this.dw = clients.stub(protos.dw.v1.DwService, config.services.slf, {
      unavailable: "slf-unavailable",
      deadlineMs: DEADLINE_MS,
    });
  }

  /** While a range is being moved, the SLF already names the new HSS for subscribers that are still at the old. */
  async ask<T>(imsi: string, question: (wx: Wx) => Promise<T>): Promise<T> {
    try {
      return await this.askLocated(imsi, question);
    } catch (error) {
      // What an outside HSS or HLR does not know is in no store of ours either.
      const isOurs = (name: string): boolean => !Object.hasOwn(this.config.hssAdapter.outside, name);
      const all = this.wx.all.filter(([name]) => isOurs(name));
      if (!isRefusal(error, "user-unknown") || all.length < 2 || !isOurs(await this.locate(imsi)))
        throw error;
      return Promise.any(all.map(async ([, wx]) => wx.GetProfile({ imsi }).then(() => wx))).then(
        question,
        (none: unknown) => {
          const answers = (none as AggregateError).errors as unknown[];
          throw answers.find((each) => isRefusal(each, "subscriber-changed")) ?? error;
        },
      );
    }
  }

  private async askLocated<T>(imsi: string, question: (wx: Wx) => Promise<T>): Promise<T> {
    const cached = this.locations.get(imsi);
    try {
      return await question(this.wx.named(cached ?? (await this.locate(imsi))));
    } catch (error) {
      const mayHaveMoved = isRefusal(error, "user-unknown") || isRefusal(error, "hss-unavailable");
      if (mayHaveMoved) this.locations.delete(imsi);
      if (cached === undefined || !mayHaveMoved) throw error;
      const current = await this.locate(imsi);
      if (current === cached) throw error;
      return question(this.wx.named(current));
    }
  }

  async profile(imsi: string): Promise<Profile> {
    return required((await this.ask(imsi, (wx) => wx.GetProfile({ imsi }))).profile, "profile");
  }

  private async locate(imsi: string): Promise<string> {
    const { hss } = await this.dw.Locate({ imsi });
    this.locations.set(imsi, hss);
    return hss;
  }
}
