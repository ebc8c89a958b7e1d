import type { Cause } from "@wlancore/causes";
import { Refusal, type Flow } from "@wlancore/platform";
import type { Config } from "../config.ts";
import type { Services } from "../services.ts";
import type { Station } from "../sessions/station.ts";
import { mayGoOn, type Authenticator, type Opening, type Step, type Success } from "./authenticator.ts";
import { ConversationTable } from "./conversation-table.ts";

/** One authentication that a RADIUS or Diameter client relays to us, from round to round. */
export class Attempt {
  /** Once the first step is taken. */
  authenticator: Authenticator | undefined;
  private lastRequest: Buffer | undefined;
  private discards = 0;
  private failure: Refusal | undefined;
  private readonly startedMs = Date.now();

  /** @param station left out for a tunnel */
  constructor(
    private readonly services: Pick<Services, "authenticators" | "sessions">,
    readonly flow: Flow,
    private readonly station?: Station,
  ) {}

  async open(opening: Opening): Promise<Step> {
    const [authenticator, step] = await this.services.authenticators.open(opening);
    this.authenticator = authenticator;
    return step;
  }

  /** Gives the EAP request to send. */
  async request({ packet, failure }: Extract<Step, { kind: "send" }>): Promise<Buffer> {
    if (failure) await this.fail(failure.cause, failure.detail);
    return (this.lastRequest = packet);
  }

  /** Gives the request to send again, unless the response that was discarded ends the conversation. */
  discard(response: Buffer | undefined): Buffer | undefined {
    return this.lastRequest && mayGoOn(response, ++this.discards) ? this.lastRequest : undefined;
  }

  admitted(session: string, { method, fast, mobilityMode }: Success): void {
    this.flow.set({ session, "eap.method": method, "eap.fast": fast, mobility: mobilityMode });
  }

  /** At the first sign of it, since many peers never answer a failure notification. Gives that first one. */
  async fail(cause: Cause, detail: string): Promise<Refusal> {
    if (this.failure) return this.failure;
    this.failure = new Refusal(cause, detail);
    const { authenticator, station, startedMs } = this;
    if (authenticator && station)
      await this.services.sessions.authenticationFailed(authenticator, station, cause, startedMs);
    else void authenticator?.abandon(cause);
    this.flow.fail(cause, detail);
    return this.failure;
  }
}

/** A table in which an attempt fails once its device has stopped answering. */
export function attemptTable<Entry extends { attempt: Attempt }>({ aaa }: Config): ConversationTable<Entry> {
  const { timeoutSeconds } = aaa.eap;
  const detail = `the device did not answer within ${timeoutSeconds} s`;
  return new ConversationTable(timeoutSeconds, ({ attempt }) => {
    void attempt.flow.run(() => attempt.fail("eap-timeout", detail));
  });
}
