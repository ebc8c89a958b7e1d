/** What each SQLSTATE means for us (appendix A of Postgres's manual). */
import { messageOf } from "@wlancore/bytes";
import pg from "pg";
import { Refusal } from "./refusal.ts";

/**
 * Connection, resources, operator intervention, system error; a lock or an idle transaction that timed out; and a
 * server that has become a standby, which a new connection may get past.
 */
const SERVER = /^(08|53|57|58|55P03|25P03|25006)/;
/** A value that Postgres can't hold, such as NUL in text, or one that is too long for an index. */
const DATA = /^(22|54000)/;
/** A serialization failure or a deadlock. */
const CONFLICT = /^(40001|40P01)/;

/** The server answers, and turns down the URL's user or database: waiting won't help. */
export class DatabaseDenied extends Refusal {
  constructor(reason: string) {
    super("database-unavailable", `Postgres turned the connection down (${reason}); check postgres.url.`);
  }
}

/** Of work that ends in a `Conflict`. */
export const MAX_ATTEMPTS = 3;

/** The transaction was rolled back through no fault of its own, and may well succeed if it is run again. */
export class Conflict extends Refusal {
  constructor(reason: string) {
    super("overloaded", `Postgres: ${reason}`);
  }
}

export function unavailable(error: unknown): Refusal {
  return new Refusal("database-unavailable", `Postgres: ${messageOf(error)}`);
}

/** A newer replica's migration has changed the columns of a prepared `select *`. */
export function isStalePlan(error: unknown): boolean {
  return error instanceof pg.DatabaseError && error.routine === "RevalidateCachedQuery";
}

/** What is left without a cause is a bug of ours. */
export function failureOf(error: unknown, statement: string): Error {
  if (error instanceof Refusal) return error;
  if (!(error instanceof pg.DatabaseError))
    return unavailable(
      messageOf(error) + (statement === "commit" ? "; the change may have been stored" : ""),
    );
  const { code = "", message } = error;
  if (SERVER.test(code)) return unavailable(error);
  if (DATA.test(code)) return new Refusal("invalid-request", `Postgres can't take a value: ${message}`);
  return CONFLICT.test(code) || isStalePlan(error) ? new Conflict(message) : error;
}
