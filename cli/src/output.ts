import Table from "cli-table3";

type Cell = string | number | boolean | null | undefined;

/** For people, and never part of the result. */
export function say(text: string): void {
  process.stderr.write(`${text}\n`);
}

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, null, 2));
}

/** Text from a device or a user must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, "\ufffd");
}

function cell(value: Cell): string {
  if (typeof value === "boolean") return value ? "yes" : "no";
  return printable(String(value ?? "")) || "-";
}

const SIDES = ["top", "bottom"].flatMap((side) => [side, `${side}-mid`, `${side}-left`, `${side}-right`]);
const BORDERS = [...SIDES, "left", "left-mid", "mid", "mid-mid", "right", "right-mid", "middle"];
/** The layout's cost grows with the square of the rows, so a long list is laid out in blocks. */
const BLOCK_ROWS = 200;

export function grid(rows: readonly (readonly Cell[])[]): string {
  const cells = rows.map((row) => row.map(cell));
  const colWidths = cells.reduce<number[]>(
    (widths, row) =>
      row.map((text, i) => Math.max(widths[i] ?? 0, text.length * (/[^ -ÿ]/.test(text) ? 2 : 1) + 2)),
    [],
  );
  const blocks: string[] = [];
  for (let i = 0; i < cells.length; i += BLOCK_ROWS) {
    const block = new Table({
      chars: Object.fromEntries(BORDERS.map((name) => [name, ""])),
      style: { "padding-left": 0, "padding-right": 2, border: [] },
      colWidths,
    });
    block.push(...cells.slice(i, i + BLOCK_ROWS));
    blocks.push(block.toString().replace(/ +$/gm, ""));
  }
  return blocks.join("\n");
}

/** @param empty what to say in place of a table without rows */
export function table<T>(
  items: readonly T[],
  columns: Record<string, (item: T) => Cell>,
  empty: string,
): string {
  if (items.length === 0) return empty;
  const rows = items.map((item) => Object.values(columns).map((read) => read(item)));
  return grid([Object.keys(columns), ...rows]);
}

export function plural(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
