/** Markup in which every value is text, unless it is markup itself. */
export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | false | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (typeof content === "string") return content.replace(/[&<>"']/g, (it) => `&#${it.charCodeAt(0)};`);
  return content ? content.map(render).join("") : "";
}

export function markup(strings: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(String.raw({ raw: strings }, ...values.map(render)));
}

/** @param numeric the columns that are set to the right */
export function table(
  head: readonly string[],
  rows: readonly (readonly Content[])[],
  numeric: readonly number[],
): Html {
  const align = (index: number): string => (numeric.includes(index) ? "number" : "text");
  const heads = head.map((name, index) => markup`<th scope="col" class="${align(index)}">${name}</th>`);
  const body = rows.map(
    (row) => markup`<tr>${row.map((cell, index) => markup`<td class="${align(index)}">${cell}</td>`)}</tr>`,
  );
  return markup`<div class="scroll"><table><thead><tr>${heads}</tr></thead><tbody>${body}</tbody></table></div>`;
}
