import Papa from "papaparse";
import { boundMarks, Fault, MAX_SUBSCRIBERS, type Report, type Source } from "./report.ts";
import { entriesOf, hasKeys, HEAD_ROWS, layoutOf, type Row } from "./table.ts";

const DELIMITERS = [",", ";", "\t", "|", " "];
const HEAD_LENGTH = 2 ** 18;
const MAX_LINES = 4 * MAX_SUBSCRIBERS;

function parse(text: string, delimiter: string, preview = 0): { rows: Row[]; badQuoteAt?: number } {
  if (delimiter === " ") {
    return {
      rows: text.split("\n", preview || undefined).map((line) => line.trim().split(/\s+/, HEAD_ROWS)),
    };
  }
  const { data, errors } = Papa.parse<string[]>(text, { delimiter, newline: "\n", preview });
  return { rows: data, badQuoteAt: errors[0]?.row };
}

/** The delimiter is the first with which the head of the file makes sense. */
export function readCsv(text: string, report: Report): Source | undefined {
  const head = text.slice(0, HEAD_LENGTH);
  const declared = /^"?sep=(.)/i.exec(head)?.[1];
  let keyless;
  for (const delimiter of declared ? [declared, ...DELIMITERS] : DELIMITERS) {
    const layout = layoutOf(parse(head, delimiter, HEAD_ROWS).rows);
    if (!layout) continue;
    if (!hasKeys(layout)) {
      if (delimiter !== " ") keyless ??= { layout, delimiter };
      continue;
    }
    boundMarks(text, "\n", "lines", MAX_LINES);
    boundMarks(text, delimiter === " " ? " \t" : delimiter);
    const { rows, badQuoteAt } = parse(text, delimiter);
    if (badQuoteAt !== undefined) throw new Fault(`row ${badQuoteAt + 1}: a quotation mark is not closed`);
    const format = { table: "csv", wlancore: "wlancore-csv" }[layout.format] ?? layout.format;
    return { format, entries: entriesOf(rows, layout, report) };
  }
  return (
    keyless && {
      format: "csv",
      entries: entriesOf(parse(head, keyless.delimiter).rows, keyless.layout, report),
    }
  );
}
