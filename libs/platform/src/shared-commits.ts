import { context, type Context } from "@opentelemetry/api";
import type { Transaction } from "kysely";
import { gathered } from "./gathered.ts";
import type { Change, Store } from "./store.ts";

/** How the state that a batch of changes needs is read and written, each in a few statements. */
export interface Ledger<Tables, State> {
  /** Locks what belongs to these keys, in their order, until the transaction ends. */
  load(tx: Transaction<Tables>, keys: string[]): Promise<State>;
  save(tx: Transaction<Tables>, state: State): Promise<void>;
}

interface Job<Tables, State> {
  key: string;
  context: Context;
  work: (state: State, emit: Change<Tables>["emit"]) => unknown;
}

type Outcome = { value: unknown } | { error: unknown };

/** Changes that come while a transaction runs share the next one. */
export class SharedCommits<Tables, State> {
  private readonly commit = gathered((jobs: Job<Tables, State>[]) =>
    this.store.change((change) => this.apply(jobs, change)),
  );

  constructor(
    private readonly store: Store<Tables>,
    private readonly ledger: Ledger<Tables, State>,
  ) {}

  /**
   * Resolves once the change is durable.
   * @param work if it throws, it must have left the state as it was; its events are dropped. If another's change
   * fails the transaction, it runs again on fresh state.
   */
  async run<T>(key: string, work: (state: State, emit: Change<Tables>["emit"]) => T): Promise<T> {
    const outcome = await this.commit({ key, context: context.active(), work });
    if ("error" in outcome) throw outcome.error;
    return outcome.value as T;
  }

  private async apply(
    jobs: readonly Job<Tables, State>[],
    { tx, emit, undo }: Change<Tables>,
  ): Promise<Outcome[]> {
    const state = await this.ledger.load(tx, [...new Set(jobs.map(({ key }) => key))].sort());
    const outcomes = jobs.map((job) => {
      const takeBack = undo();
      try {
        return { value: context.with(job.context, () => job.work(state, emit)) };
      } catch (error) {
        takeBack();
        return { error };
      }
    });
    await this.ledger.save(tx, state);
    return outcomes;
  }
}
