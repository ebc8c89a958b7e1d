import type { Fleet } from "../fleet/fleet.ts";

export interface Call {
  readonly id: number;
  readonly method: keyof Fleet;
  readonly args: readonly unknown[];
}

export interface Answer {
  readonly id: number;
  readonly value: unknown;
}

export async function invoke(fleet: Fleet, { method, args }: Call): Promise<unknown> {
  return await (fleet as Record<keyof Fleet, (...args: never[]) => unknown>)[method](...(args as never[]));
}
