// Reads the counters that istanbul has put into the code under test.

interface FileCounters {
  s: ArrayLike<number> | Record<string, number>;
  b: Record<string, ArrayLike<number>>;
  statementMap: Record<string, { start: { line: number } }>;
}

/** A loop that runs 1, 2, 3, 4 to 7, 8 to 15, 16 to 31, 32 to 127 or more times does something new each time. */
const bucketOf = (count: number) =>
  count < 4 ? 1 << (count - 1) : count < 32 ? 1 << (32 - Math.clz32(count)) : count < 128 ? 64 : 128;

/** For each file, the line of each statement, and the indices of those that were reached. */
export type Reached = Record<string, { lines: number[]; reached: number[] }>;

export class Coverage {
  private readonly counts: Int32Array;
  private readonly seen: Uint8Array;
  private readonly files: { path: string; at: number; lines: number[]; atLoad: number[] }[] = [];

  /** Moves all counters into one array, which is quick to scan. */
  constructor() {
    const { __coverage__: all = {} } = globalThis as { __coverage__?: Record<string, FileCounters> };
    const sizeOf = ({ statementMap, b }: FileCounters) =>
      Object.values(b).reduce((size, { length }) => size + length, Object.keys(statementMap).length);
    const size = Object.values(all).reduce((total, file) => total + sizeOf(file), 0);
    [this.counts, this.seen] = [new Int32Array(size), new Uint8Array(size)];
    let at = 0;
    const next = (length: number) => this.counts.subarray(at, (at += length));
    for (const [path, file] of Object.entries(all)) {
      const lines = Object.values(file.statementMap).map(({ start }) => start.line);
      this.files.push({ path, at, lines, atLoad: Object.values(file.s) });
      file.s = next(lines.length);
      for (const [id, { length }] of Object.entries(file.b)) file.b[id] = next(length);
    }
  }

  clear(): void {
    this.counts.fill(0);
  }

  /** Whether the code has done anything new since `clear`. */
  grew(): boolean {
    const { counts, seen } = this;
    let grew = false;
    for (let i = 0; i < counts.length; i++) {
      if (counts[i] === 0 || seen[i] & bucketOf(counts[i])) continue;
      seen[i] |= bucketOf(counts[i]);
      grew = true;
    }
    return grew;
  }

  /** The files in which an input has reached anything. */
  get touched(): string[] {
    return this.files.flatMap(({ path, at, lines }) =>
      this.seen.subarray(at, at + lines.length).some(Boolean) ? path : [],
    );
  }

  /** In those files, with what ran as they loaded. */
  report(): Reached {
    const touched = this.touched;
    const entries = this.files
      .filter(({ path }) => touched.includes(path))
      .map(({ path, at, lines, atLoad }) => {
        const reached = [...lines.keys()].filter((i) => this.seen[at + i] || atLoad[i]);
        return [path, { lines, reached }];
      });
    return Object.fromEntries(entries);
  }
}
