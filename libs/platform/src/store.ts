import type { Kysely, Transaction } from "kysely";
import type { EventType } from "./events.ts";
import type { Emitted, Outbox } from "./outbox.ts";
import { Conflict, MAX_ATTEMPTS } from "./postgres-errors.ts";
import { currentTraceparent, untraced } from "./tracing.ts";

/** A transaction, and the events that exist exactly if it commits. */
export interface Change<Tables> {
  readonly tx: Transaction<Tables>;
  readonly emit: <In, Out>(type: EventType<In, Out>, message: In) => void;
  /** Gives what takes back the events that are emitted from now on. */
  readonly undo: () => () => void;
}

/** A service's schema, with its outbox. */
export class Store<Tables> {
  constructor(
    readonly db: Kysely<Tables>,
    private readonly outbox: Outbox<Tables>,
  ) {}

  /** @param work runs again after a `Conflict`, such as a deadlock that it lost */
  async change<T>(work: (change: Change<Tables>) => Promise<T>): Promise<T> {
    for (let attempts = 1; ; attempts++) {
      try {
        return await this.attempt(work);
      } catch (error) {
        if (!(error instanceof Conflict) || attempts === MAX_ATTEMPTS) throw error;
      }
    }
  }

  private async attempt<T>(work: (change: Change<Tables>) => Promise<T>): Promise<T> {
    const emitted: Emitted[] = [];
    const emit: Change<Tables>["emit"] = (type, message) => {
      emitted.push({
        subject: type.subject,
        payload: type.serialize(message),
        traceparent: currentTraceparent(),
      });
    };
    const undo = (): (() => void) => {
      const { length } = emitted;
      return () => (emitted.length = length);
    };
    const result = await this.db.transaction().execute(async (tx) => {
      const value = await work({ tx, emit, undo });
      if (emitted.length > 0) await this.outbox.add(tx, emitted);
      return value;
    });
    // If this fails, the periodic relay reports it and tries again.
    if (emitted.length > 0) untraced(() => this.outbox.relay()).catch(() => undefined);
    return result;
  }
}
