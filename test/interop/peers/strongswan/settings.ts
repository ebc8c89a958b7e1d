type Value = string | number | boolean | string[] | undefined;

/** A section of strongswan.conf or swanctl.conf. */
export interface Settings {
  [key: string]: Value | Settings;
}

/** charon merges sections of one name, and a later value wins: to override, render one after the other. */
export function render(...layers: (Settings | undefined)[]): string {
  const entries = layers.flatMap((layer) => Object.entries(layer ?? {}));
  return entries.map(([key, value]) => renderEntry(key, value)).join("");
}

function renderEntry(key: string, value: Value | Settings): string {
  if (value === undefined) return "";
  if (typeof value === "boolean") return `${key} = ${value ? "yes" : "no"}\n`;
  if (typeof value === "object" && !Array.isArray(value)) return `${key} {\n${render(value)}}\n`;
  return `${key} = "${value}"\n`;
}
