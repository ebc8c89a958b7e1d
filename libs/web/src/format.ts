const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 1 });
const threeDigits = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const clock = new Intl.DateTimeFormat(undefined, { timeStyle: "medium", hourCycle: "h23" });
const day = new Intl.DateTimeFormat(undefined, { dateStyle: "medium" });
const PREFIXES = ["", "k", "M", "G", "T", "P"];

export const NONE = "–";

export function formatCount(count: number | null | undefined): string {
  return typeof count === "number" ? whole.format(count) : NONE;
}

export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** With an SI prefix: 1.5 Mbit/s. */
export function formatQuantity(value: number, unit: string): string {
  const rounded = Number(value.toPrecision(3));
  const power = Math.max(
    0,
    PREFIXES.findLastIndex((_, index) => rounded >= 1000 ** index),
  );
  return `${threeDigits.format(rounded / 1000 ** power)} ${PREFIXES[power] ?? ""}${unit}`;
}

export function formatClock(time: string | number): string {
  return clock.format(new Date(time));
}

/** The date is left out on the same day. */
export function formatTime(time: string, now = new Date()): string {
  const date = day.format(new Date(time));
  return date === day.format(now) ? formatClock(time) : `${date} ${formatClock(time)}`;
}
