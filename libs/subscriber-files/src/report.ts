export const MAX_FILE_SIZE = 256 * 2 ** 20;
export const MAX_SUBSCRIBERS = 500_000;
/** Cells of a table, or values of JSON or SQL. It bounds the memory that parsing takes. */
export const MAX_VALUES = 20_000_000;
const MAX_PLACES = 5;
const MAX_FAULTS = 10;
const MAX_WARNINGS = 20;

/** Why a row, or the whole file, cannot be read. Its message never holds a key. */
export class Fault extends Error {}

/** What a file says of one subscriber, under the names of `NewSubscriber`, and not yet checked. */
export interface Entry {
  /** Such as `row 7`. */
  readonly where: string;
  readonly fields: Readonly<Record<string, unknown>>;
}

export interface Source {
  readonly format: string;
  readonly entries: Iterable<Entry>;
}

export const number = (value: number): string => value.toLocaleString("en-US");

export function tooMany(what: string, max: number): Fault {
  return new Fault(`the file has more than ${number(max)} ${what}; split it`);
}

/** To be called before parsing, with the marks that each begin one of `what`. */
export function boundMarks(text: string, marks: string, what = "values", max = MAX_VALUES): void {
  let count = 0;
  for (const mark of text.length > max ? marks : "") {
    for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1)) {
      if (++count > max) throw tooMany(what, max);
    }
  }
}

/** Keeps the first faults and warnings, and counts the others. */
export class Report {
  private readonly faults: string[] = [];
  private faultCount = 0;
  private readonly warned = new Map<string, { places: string[]; count: number }>();

  fault(where: string, what: string): void {
    if (this.faultCount++ < MAX_FAULTS) this.faults.push(`${where}: ${what}`);
  }

  warn(where: string, what: string): void {
    const seen = this.warned.get(what) ?? { places: [], count: 0 };
    if (seen.count++ < MAX_PLACES) seen.places.push(where);
    if (this.warned.size < MAX_WARNINGS) this.warned.set(what, seen);
  }

  /** A line for each fault. Empty if there is none. */
  get refusal(): string {
    const more = this.faultCount - this.faults.length;
    return [...this.faults, ...(more > 0 ? [`and ${number(more)} more`] : [])].join("\n");
  }

  get warnings(): string[] {
    return [...this.warned].map(([what, { places, count }]) => {
      const more = count > places.length ? ` and ${number(count - places.length)} more` : "";
      return `${places.join(", ")}${more}: ${what}`;
    });
  }
}
