import type { Cause } from "@wlancore/causes";
import {
  AUTH_REQUEST_TYPE,
  COMMAND,
  redirectHosts,
  RESULT,
  resultOf,
  TERMINATION_CAUSE,
  type Avps,
} from "@wlancore/diameter";
import type { DiameterSession } from "@wlancore/protos";
import { Refusal } from "../refusal.ts";
import type { Asking, Diameter } from "./node.ts";
import { sessionOf, within } from "./sessions.ts";
import { refusalIn } from "./results.ts";

const MSK_LENGTH = 64;
const MAX_REDIRECTS = 3;
/** So that a takeover still fits in a phone's patience. */
const REDIRECTED_MS = 4500;

export type EapAnswer =
  /** @param reissued the server has ignored the response, and repeats its request (RFC 4072 2.4) */
  | { kind: "challenge"; packet: Buffer; reissued?: boolean }
  | { kind: "success"; packet: Buffer; msk: Buffer; avps: Avps }
  | { kind: "failure"; packet: Buffer | undefined; refusal: Refusal };

/** One authentication by a Diameter EAP server (RFC 4072 2.2), as a gateway or a proxy runs it. */
export class EapClient {
  /** Once the server has answered. */
  session: DiameterSession | undefined;
  private state: Buffer | undefined;

  /** @param common what every request holds */
  constructor(
    private readonly diameter: Diameter,
    private readonly application: number,
    private readonly common: Avps,
    private readonly asking: Asking & { refused: Cause },
  ) {}

  async send(packet: Buffer): Promise<EapAnswer> {
    const avps = await (this.session ? this.exchange(packet) : this.findServer(packet));
    const { code, success } = resultOf({ avps });
    const { "EAP-Payload": payload = avps["EAP-Reissued-Payload"], "EAP-Master-Session-Key": msk } = avps;
    if (code !== RESULT.multiRoundAuth && !success)
      return { kind: "failure", packet: payload, refusal: refusalIn(avps, "the DER", this.asking) };
    this.session ??= {
      ...sessionOf("home", this.application, avps, this.diameter.host),
      userName: this.common["User-Name"] ?? "",
    };
    this.state = avps.State;
    if (payload && !success) return { kind: "challenge", packet: payload, reissued: !avps["EAP-Payload"] };
    if (payload && msk && msk.length >= MSK_LENGTH) return { kind: "success", packet: payload, msk, avps };
    const refusal = new Refusal(
      this.asking.refused,
      `the DEA ${code} has no ${payload ? "MSK" : "EAP-Payload"}`,
    );
    return { kind: "failure", packet: undefined, refusal };
  }

  /** TS 29.273 7.1.2.1: if the server that we are sent to is gone, the one that sent us is to take over. */
  private async findServer(packet: Buffer): Promise<Avps> {
    let named: Avps = { "Session-Id": this.diameter.node.sessionId() };
    let answer = await this.exchange(packet, named);
    for (let redirects = 0; redirects < MAX_REDIRECTS; redirects++) {
      const [host] =
        answer["Result-Code"] === RESULT.redirectIndication ? redirectHosts({ avps: answer }) : [];
      if (!host) break;
      const next = { ...named, "Destination-Host": host };
      const there = await this.exchange(packet, next, REDIRECTED_MS).catch(() => undefined);
      if (!there || there["Result-Code"] === RESULT.unableToDeliver)
        return this.exchange(packet, { ...named, "AAA-Failure-Indication": 1 });
      [named, answer] = [next, there];
    }
    return answer;
  }

  private async exchange(packet: Buffer, more: Avps = {}, timeoutMs = this.asking.timeoutMs): Promise<Avps> {
    const avps = {
      ...this.common,
      ...(this.session && within(this.session)),
      ...more,
      "Auth-Request-Type": AUTH_REQUEST_TYPE.authorizeAuthenticate,
      "EAP-Payload": packet,
      State: this.state,
    };
    const draft = { application: this.application, command: COMMAND.DER, avps };
    return (await this.diameter.ask(draft, { ...this.asking, timeoutMs, followRedirects: false })).avps;
  }
}

const TERMINATIONS: Partial<Record<string, number>> = {
  "deleted-by-peer": TERMINATION_CAUSE.logout,
  "accounting-stop": TERMINATION_CAUSE.logout,
  "session-terminated": TERMINATION_CAUSE.logout,
  "session-timeout": TERMINATION_CAUSE.sessionTimeout,
  "peer-unreachable": TERMINATION_CAUSE.linkBroken,
  "pdn-moved-to-3gpp": TERMINATION_CAUSE.userMoved,
};

/** The client's last word (RFC 6733 8.4). Any answer will do, since the server may have forgotten the session first. */
export async function terminate(
  diameter: Diameter,
  session: DiameterSession,
  cause: string,
  asking: Asking,
): Promise<void> {
  const avps = {
    ...within(session),
    "Termination-Cause": TERMINATIONS[cause] ?? TERMINATION_CAUSE.administrative,
  };
  const answer = await diameter.ask({ application: session.application, command: COMMAND.STR, avps }, asking);
  if (resultOf(answer).name === "unableToDeliver")
    throw new Refusal(asking.unavailable, `the STR did not reach ${session.host}`);
}
