import { events, type Store } from "@wlancore/platform";
import type { Profile, PurgeRequest, RegisterRequest, ReportFailureRequest } from "@wlancore/protos";
import { lockSubscriber, profileOf } from "./rows.ts";
import type { Tables } from "./schema.ts";

/** Which AAA server holds a subscriber (TS 23.234 7.2 step 9, 7.5 step 5). */
export class Registrations {
  constructor(private readonly store: Store<Tables>) {}

  /** Gives the profile as of the registration: every later change of it is an event. */
  register({ imsi, aaaServer, epoch, access }: RegisterRequest): Promise<Profile> {
    return this.store.change(async ({ tx, emit }) => {
      const row = await lockSubscriber(tx, imsi);
      const update = tx.updateTable("subscribers").where("imsi", "=", imsi);
      if (epoch > row.epoch) {
        await update.set({ aaaServer, epoch, access }).execute();
        emit(events.registrationChanged, { imsi, aaaServer });
      } else if (access && epoch === row.epoch && row.aaaServer) {
        await update.set({ access }).execute();
      }
      return profileOf(row);
    });
  }

  /** The epoch stays behind, so that a Register which this purge overtook does nothing. */
  purge({ imsi, epoch }: PurgeRequest): Promise<void> {
    return this.store.change(async ({ tx, emit }) => {
      const row = await lockSubscriber(tx, imsi);
      if (epoch < row.epoch) return;
      await tx
        .updateTable("subscribers")
        .set({ aaaServer: null, epoch, access: null })
        .where("imsi", "=", imsi)
        .execute();
      if (row.aaaServer) emit(events.registrationChanged, { imsi });
    });
  }

  reportFailure({ imsi, cause }: ReportFailureRequest): Promise<void> {
    return this.store.change(async ({ tx }) => {
      await lockSubscriber(tx, imsi);
      const lastFailure = { cause, at: new Date().toISOString() };
      await tx.updateTable("subscribers").set({ lastFailure }).where("imsi", "=", imsi).execute();
    });
  }
}
