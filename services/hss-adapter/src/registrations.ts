import { events } from "@wlancore/platform";
import type { Profile, PurgeRequest, RegisterRequest, ReportFailureRequest } from "@wlancore/protos";
import type { SubscriberLedger } from "./ledger.ts";
import { profileOf } from "./rows.ts";

/** Which AAA server holds a subscriber (TS 23.234 7.2 step 9, 7.5 step 5). */
export class Registrations {
  constructor(private readonly ledger: SubscriberLedger) {}

  /** Gives the profile as of the registration: every later change of it is an event. */
  register({ imsi, aaaServer, epoch, access }: RegisterRequest): Promise<Profile> {
    return this.ledger.change(imsi, ({ row, set, emit }) => {
      if (epoch > row.epoch) {
        emit(events.registrationChanged, { imsi, aaaServer });
        set({ aaaServer, epoch, access });
      } else if (access && epoch === row.epoch && row.aaaServer) {
        set({ access });
      }
      return profileOf(row);
    });
  }

  /** The epoch stays behind, so that a Register which this purge overtook does nothing. */
  purge({ imsi, epoch }: PurgeRequest): Promise<void> {
    return this.ledger.change(imsi, ({ row, set, emit }) => {
      if (epoch < row.epoch) return;
      if (row.aaaServer) emit(events.registrationChanged, { imsi });
      set({ aaaServer: null, epoch, access: null });
    });
  }

  reportFailure({ imsi, cause }: ReportFailureRequest): Promise<void> {
    return this.ledger.change(imsi, ({ set }) =>
      set({ lastFailure: { cause, at: new Date().toISOString() } }),
    );
  }
}
