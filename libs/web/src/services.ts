const COLORS: Partial<Record<string, string>> = {
  epdg: "indigo",
  aaa: "teal",
  slf: "orange",
  "hss-adapter": "grape",
  "wag-filter": "cyan",
  console: "lime",
};

/** What every core runs. */
export const SERVICES = Object.keys(COLORS);

/** A service has one colour on every page. What is outside the core is grey. */
export function colorOf(party: string): string {
  return `var(--mantine-color-${COLORS[party] ?? "gray"}-6)`;
}
