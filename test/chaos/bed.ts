import { setTimeout as pause } from "node:timers/promises";
import type { Page, Problem } from "@wlancore/api";
import { Engine, type AttachOptions, type AttachResult, type Device } from "@wlancore/ue";
import { newCard } from "../support/lab.ts";
import { deviceOf, type LocalLab } from "../support/local-lab.ts";
import { Dice } from "./dice.ts";
import type { Plan } from "./schedule.ts";

/** Far beyond a phone's, so that a slow answer is a figure, and only a missing one a finding. */
export const PATIENCE_MS = 40_000;

/** `cause` is undefined if the console gave no answer. */
export type Answer<T> = { ok: true; value: T } | { ok: false; cause?: string };

/** Something that goes on throughout the faults, and keeps book of what the core has promised it. */
export interface Workload {
  start(): Promise<void>;
  /** Once it has stopped: the promises that the core has not kept yet. */
  owed(): Promise<string[]>;
  /** Ends the sessions that it still holds. */
  leave(): Promise<void>;
  readonly counts: Record<string, number>;
}

/** What the workloads share: the lab, its subscribers' cards, and the list of what went wrong. */
export class Bed {
  readonly engine = new Engine();
  readonly findings: string[] = [];
  readonly devices: Device[] = [];
  challenges = 0;
  /** The name of the fault that is in force, or was last. */
  fault = "the start";
  private running = true;
  private readonly work = new Set<Promise<void>>();

  constructor(
    readonly lab: LocalLab,
    readonly plan: Plan,
    private readonly tell: (text: string) => void,
  ) {}

  dice(user: string): Dice {
    return new Dice(this.plan.seed, user);
  }

  found(text: string): void {
    this.findings.push(`after ${this.fault}: ${text}`);
    this.tell(`  found: ${text}`);
  }

  /** `stop` waits for it. */
  track(work: Promise<void>): void {
    const tracked = work
      .catch((error: unknown) => this.found(`the run itself failed: ${(error as Error).stack}`))
      .finally(() => this.work.delete(tracked));
    this.work.add(tracked);
  }

  /** Runs `step` after each pause, until `stop`. */
  repeat(pauseMs: number, step: () => Promise<void> | void): void {
    this.track(
      (async (): Promise<void> => {
        for (; this.running; await pause(pauseMs)) await step();
      })(),
    );
  }

  async stop(): Promise<void> {
    this.running = false;
    while (this.work.size > 0) await Promise.all(this.work);
  }

  async ask<T>(method: string, path: string, body?: object): Promise<Answer<T>> {
    try {
      const response = await this.lab.request(method, path, body);
      const value: unknown = await response.json();
      return response.ok ? { ok: true, value: value as T } : { ok: false, cause: (value as Problem).cause };
    } catch {
      return { ok: false };
    }
  }

  async list<T>(path: string): Promise<T[]> {
    const items: T[] = [];
    for (let after = ""; ;) {
      const page = (await this.lab.api("GET", `${path}?limit=1000${after}`)) as Page<T>;
      items.push(...page.items);
      if (!page.next) return items;
      after = `&after=${page.next}`;
    }
  }

  /** Nothing, if the core did not acknowledge the new subscriber. */
  async enrol(): Promise<Device | undefined> {
    const card = newCard();
    if (!(await this.ask("POST", "/subscribers", card)).ok) return undefined;
    const device = deviceOf(card);
    this.watchSqns(device);
    this.devices.push(device);
    return device;
  }

  /** Before the first fault. */
  enrolMany(count: number): Promise<Device[]> {
    return Promise.all(
      Array.from(
        { length: count },
        async () => (await this.enrol()) ?? Promise.reject(new Error("a subscriber could not be added")),
      ),
    );
  }

  attach(device: Device, replica: number, more: Partial<AttachOptions> = {}): Promise<AttachResult> {
    return device.attach({
      ...this.lab.gateway(replica),
      engine: this.engine,
      timeoutMs: PATIENCE_MS,
      ...more,
    });
  }

  /** A card takes only an SQN beyond all that it has seen, and each is in one authentication at a time. */
  private watchSqns({ card, imsi }: Device): void {
    const authenticate = card.authenticate.bind(card);
    card.authenticate = (rand, autn) => {
      const answer = authenticate(rand, autn);
      this.challenges++;
      if (answer.kind !== "accepted") this.found(`${imsi} got an SQN that is not beyond ${card.sqn}`);
      return answer;
    };
  }
}
