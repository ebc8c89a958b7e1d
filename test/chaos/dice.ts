import { seededRandom } from "../support/random.ts";

/** Seeded choices. Each user has its own, so that the timing of one does not change the choices of another. */
export class Dice {
  private readonly random: (length: number) => Buffer;

  constructor(seed: number, user: string) {
    this.random = seededRandom(`${seed} ${user}`);
  }

  /** Both included. */
  between(least: number, most: number): number {
    return least + (this.random(4).readUInt32BE() % (most - least + 1));
  }

  pick<T>(items: readonly T[]): T {
    return items[this.between(0, items.length - 1)] as T;
  }

  shuffle<T>(items: readonly T[]): T[] {
    const left = [...items];
    return items.flatMap(() => left.splice(this.between(0, left.length - 1), 1));
  }
}
