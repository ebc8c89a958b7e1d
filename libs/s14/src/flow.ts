import { messageOf } from "@wlancore/bytes";
import type { Endpoint } from "@wlancore/ip";

/** How a service wraps each bootstrap and each pull in a trace. */

export interface FlowStart {
  readonly kind: "bootstrap" | "pull";
  readonly peer: Endpoint;
  /** When the first octet of it was read, in milliseconds since 1970. */
  readonly at: number;
  /** Only claimed, in a flow that fails. Undefined if it fails before any is named. */
  readonly imsi?: string;
  /** Of a pull that answers a push: the notification's session id. */
  readonly notification?: number;
}

export interface FlowMessage {
  /** Such as `401 AKAv1-MD5` or `Alert 1201, Replace, Alert 1226`. It holds no secret. */
  readonly name: string;
  /** `in` is from the device. */
  readonly direction: "in" | "out";
  readonly at: number;
}

export interface FlowFailure {
  /** One of this library, or that of a callback's result. */
  readonly cause: string;
  readonly detail: string;
  /** What a callback threw. The cause is then `internal-error`. */
  readonly error?: unknown;
}

export interface Flow {
  /** The callbacks of this flow run inside it. */
  run<T>(work: () => T): T;
  message(message: FlowMessage): void;
  /** Called once. */
  end(failure?: FlowFailure): void;
}

/** Called once it is known whom the flow is for. Earlier messages follow at once, each with its time. */
export type FlowHook = (start: FlowStart) => Flow | Promise<Flow>;

/** Holds a flow's first messages until its subscriber is known. A hook that fails costs only the trace. */
export class Recorder {
  readonly #at = Date.now();
  readonly #early: FlowMessage[] = [];
  #flow: Flow | undefined;
  #started: Promise<void> | undefined;
  #ended = false;

  constructor(
    private readonly hook: FlowHook | undefined,
    private readonly start: Pick<FlowStart, "kind" | "peer">,
  ) {}

  message(direction: FlowMessage["direction"], name: string): void {
    const message = { name, direction, at: Date.now() };
    if (this.#ended) return;
    if (this.#flow) this.#flow.message(message);
    else this.#early.push(message);
  }

  identify(known: Pick<FlowStart, "imsi" | "notification">): Promise<void> {
    const begin = async (): Promise<void> => {
      this.#flow = await this.hook?.({ ...this.start, at: this.#at, ...known });
      for (const message of this.#early.splice(0)) this.#flow?.message(message);
    };
    return (this.#started ??= begin().catch(() => undefined));
  }

  run<T>(work: () => T): T {
    return this.#flow ? this.#flow.run(work) : work();
  }

  async end(failure?: FlowFailure): Promise<void> {
    if (this.#ended) return;
    this.#ended = true;
    await this.identify({});
    this.#flow?.end(failure && { cause: failure.cause, detail: failure.detail, error: failure.error });
  }
}

export function thrown(error: unknown): FlowFailure {
  return { cause: "internal-error", detail: messageOf(error), error };
}
