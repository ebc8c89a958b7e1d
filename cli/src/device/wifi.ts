import { host } from "../arguments.ts";
import { interruption, type Context } from "../context.ts";
import { Failure } from "../failure.ts";
import { printJson, say } from "../output.ts";
import type { AccessPointOptions, WlanSession } from "@wlancore/ue";
import { withKeyRemedy } from "./card.ts";
import type { AttachFlags } from "./flags.ts";
import { authenticationText, coreReason, hold, reasonText, reportFailure } from "./outcome.ts";
import type { Subject } from "./terminal.ts";

const LOCAL_CAUSES = /name-not-resolved|radius-unreachable|mppe|imsi-withheld/;

export function findServer(
  context: Context,
  { radius, secret, accountingPort }: Partial<AttachFlags>,
): Pick<AccessPointOptions, "server" | "secret"> {
  if (radius) {
    if (secret === undefined) throw new Failure("--radius needs --secret.", 2);
    return { server: { ...radius, accountingPort }, secret };
  }
  if (context.url)
    throw new Failure("--wifi is for a lab; for a deployed core give --radius and --secret.", 2);
  const { endpoints, radiusSecret } = context.state.running();
  const known = secret ?? radiusSecret;
  if (known === null)
    throw new Failure("aaa.radius.clients does not hold this host's address; add it to the config.", 2);
  return {
    server: { ...host(endpoints.radius), accountingPort: host(endpoints.accounting).port },
    secret: known,
  };
}

/** Gives nothing once it has reported a refusal. */
export async function join(
  context: Context,
  { device, name: imsi, home, remember, madeUpKeys }: Subject,
  flags: AttachFlags,
): Promise<WlanSession | undefined> {
  const { method, visited, realm, ssid, mac, emergency } = flags;
  const startMs = Date.now();
  const result = await device.authenticate({
    ...findServer(context, flags),
    emergency,
    method,
    visited,
    realm,
    ssid,
    mac,
    revealImsi: () => !flags.withholdImsi,
    timeoutMs: flags.timeout * 1000,
  });
  remember?.();
  if (!result.ok) {
    const { cause, detail } = result;
    const client = LOCAL_CAUSES.test(cause) ? undefined : home?.client;
    const reason = await coreReason(
      client,
      startMs,
      (root) =>
        (root.imsi === imsi || !flags.card) && !root["ike.spi"] && Number(root.startMs) >= startMs - 5,
    );
    reportFailure(
      context,
      `${imsi} was not admitted`,
      withKeyRemedy(reason ?? { cause, detail }, madeUpKeys),
      { imsi },
    );
    return undefined;
  }
  const how = authenticationText(result.value);
  context.tell(
    `${imsi} was admitted to Wi-Fi by ${how} in ${Date.now() - startMs} ms, and the MPPE keys match`,
  );
  return result.value;
}

/** Without --hold the session is left standing, as after any authentication with no accounting. */
export async function authenticate(context: Context, subject: Subject, flags: AttachFlags): Promise<void> {
  const session = await join(context, subject, flags);
  if (!session) return;
  const { sessionTimeoutSeconds = null, vlan = null, filterIds } = session.authorization;
  const facts = {
    imsi: subject.name,
    method: session.method,
    identity: session.identity,
    fast: session.fast,
    resynchronized: session.resynchronized,
    mac: session.association.mac,
  };

  if (context.json)
    printJson({ ok: true, cause: null, ipv4: null, ...facts, sessionTimeoutSeconds, vlan, filterIds });
  if (flags.hold !== undefined) await stay(session, flags.hold);
}

async function stay(session: WlanSession, seconds: number): Promise<void> {
  const signal = interruption();
  const started = await session.startAccounting();
  await hold(started.ok ? seconds : 0, signal);
  const stopped = started.ok ? await session.stopAccounting() : started;
  if (stopped.ok) return;
  say(reasonText("Accounting failed", stopped));
  process.exitCode = 1;
}
