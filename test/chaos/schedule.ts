import { Dice } from "./dice.ts";

export const KINDS = ["kill", "freeze", "cut"] as const;
export const SERVICES = ["aaa", "andsf", "console", "epdg", "hss-adapter", "slf", "wag-filter"];
export const STORAGE = ["postgres", "nats"];
/** A lease and the default grace: a gateway that is away for longer loses its tunnels. */
export const GRACE_MS = 20_000;

export type Kind = (typeof KINDS)[number];

export interface Blow {
  kind: Kind;
  process: string;
}

/** Processes that are away together. */
export interface Fault {
  blows: Blow[];
  holdMs: number;
  /** It also lasts until an attach has been refused, and every tunnel has rekeyed and carried a packet. */
  outage?: true;
}

export interface Plan {
  seed: number;
  short: boolean;
  replicas: number;
  /** Leaves out the faults whose names do not match. */
  only?: RegExp;
}

export function processesOf(service: string, replicas: number): string[] {
  if (replicas === 1 || STORAGE.includes(service)) return [service];
  return Array.from({ length: replicas }, (_, i) => `${service}-${i + 1}`);
}

export function nameOf({ blows }: Fault): string {
  return blows.map(({ kind, process }) => `${kind} ${process}`).join(", ");
}

/** The long one has every kind of fault for every service. The short one has one for each, and every kind thrice. */
export function schedule({ seed, short, replicas, only }: Plan): Fault[] {
  const dice = new Dice(seed, "schedule");
  const single = (kind: Kind, service: string, holdMs: number): Fault => ({
    blows: [{ kind, process: dice.pick(processesOf(service, replicas)) }],
    holdMs,
  });
  const outage = (kinds: readonly Kind[], holdMs: number): Fault => ({
    blows: ["aaa", ...STORAGE].flatMap((service, i) =>
      processesOf(service, replicas).map((process) => ({ kind: kinds[i % kinds.length] as Kind, process })),
    ),
    holdMs,
    outage: true,
  });
  const services = dice.shuffle([...SERVICES, ...STORAGE]);
  const faults = short
    ? [
        ...services.map((service, i) => single(KINDS[i % KINDS.length] as Kind, service, 1000)),
        outage(dice.shuffle(KINDS), 0),
      ]
    : [
        ...KINDS.flatMap((kind) =>
          services.map((service) => single(kind, service, dice.between(2000, 16_000))),
        ),
        ...KINDS.map((kind) => outage([kind], GRACE_MS + dice.between(2000, 8000))),
        ...KINDS.map((kind) => single(kind, "epdg", GRACE_MS + dice.between(2000, 8000))),
      ];
  return dice.shuffle(faults).filter((fault) => only?.test(nameOf(fault)) ?? true);
}
