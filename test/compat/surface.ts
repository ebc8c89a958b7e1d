/**
 * What programs rely on, as facts about places. A plain fact is an offer, which must stay.
 * One that begins with `!` is a demand on those programs, and none may be added to a place that they know.
 */
export type Surface = Record<string, string[]>;

export function note(surface: Surface, place: string, ...facts: string[]): void {
  surface[place] = [...new Set([...(surface[place] ?? []), ...facts])].sort();
}

/** A bound may be loosened. */
function follows(demand: string, earlier: string): boolean {
  const [[name, value], [earlierName, earlierValue]] = [demand.split(" "), earlier.split(" ")];
  if (name !== earlierName || !/^!(min|max|exclusive)/.test(name)) return demand === earlier;
  return /min/i.test(name) ? +value <= +earlierValue : +value >= +earlierValue;
}

export function breaks(baseline: Surface, now: Surface): string[] {
  return Object.entries(baseline).flatMap(([place, earlier]) => {
    const facts = now[place];
    if (!facts) return [`${place} is gone`];
    const lost = earlier.filter((fact) => !fact.startsWith("!") && !facts.includes(fact));
    const demanded = facts.filter(
      (fact) => fact.startsWith("!") && !earlier.some((each) => follows(fact, each)),
    );
    return [
      ...lost.map((fact) => `${place} has lost: ${fact}`),
      ...demanded.map((fact) => `${place} has gained: ${fact.slice(1)}`),
    ];
  });
}

/** A line for each place, so that a change reads well in a diff. */
export function formatSurface(surface: Surface): string {
  const lines = Object.keys(surface)
    .sort()
    .map((place) => [place, ...surface[place]].join("\t"));
  return `${lines.join("\n")}\n`;
}

export function parseSurface(text: string): Surface {
  const lines = text.split("\n").filter(Boolean);
  return Object.fromEntries(lines.map((line) => line.split("\t")).map(([place, ...facts]) => [place, facts]));
}
