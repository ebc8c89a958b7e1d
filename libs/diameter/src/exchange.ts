/** What every request and answer holds (RFC 6733 6.1.1, 6.2), and the checks of those that arrive (7). */
import { missing, rawAvp, type Fault } from "./avps.ts";
import { COMMAND, isCommand, REQUIRED } from "./commands.ts";
import { APPLICATION, AUTH_SESSION_STATE, RESULT, VENDOR_3GPP } from "./constants.ts";
import type { AvpName, Avps } from "./dictionary.ts";
import type { Message } from "./message.ts";

export interface Origin {
  readonly host: string;
  readonly realm: string;
}

export const originAvps = ({ host, realm }: Origin): Avps => ({ "Origin-Host": host, "Origin-Realm": realm });

const isHssApplication = (id: number): boolean => id === APPLICATION.swx || id === APPLICATION.wx;

function applicationAvps(application: number, command: number): Avps {
  if (command === COMMAND.ACR) return { "Acct-Application-Id": application };
  if (!isHssApplication(application)) return { "Auth-Application-Id": application };
  return {
    "Vendor-Specific-Application-Id": { "Vendor-Id": VENDOR_3GPP, "Auth-Application-Id": application },
    "Auth-Session-State": AUTH_SESSION_STATE.noStateMaintained,
  };
}

/** As a spread, but a key that is undefined hides no default. */
function over(defaults: Avps, avps: Avps): Avps {
  const given = Object.entries<unknown>({ ...avps }).filter(([, value]) => value !== undefined);
  return { ...defaults, ...Object.fromEntries(given) };
}

/** Adds Origin-*, the application's own AVPs and, as the default Destination-Realm, ours. */
export function requestAvps(
  origin: Origin,
  { application, command, avps }: Pick<Message, "application" | "command" | "avps">,
): Avps {
  return over(
    { ...applicationAvps(application, command), ...originAvps(origin), "Destination-Realm": origin.realm },
    avps,
  );
}

function echoed({ application, command, avps }: Message): Avps {
  const own = applicationAvps(application, command);
  switch (command) {
    case COMMAND.DER:
    case COMMAND.AAR:
      return { ...own, "Auth-Request-Type": avps["Auth-Request-Type"] };
    case COMMAND.ACR:
      return {
        ...own,
        "Accounting-Record-Type": avps["Accounting-Record-Type"],
        "Accounting-Record-Number": avps["Accounting-Record-Number"],
      };
    case COMMAND.MAR:
    case COMMAND.SAR:
      return { ...own, "User-Name": avps["User-Name"] };
    default:
      return isHssApplication(application) ? own : {};
  }
}

/** Adds what the request and the origin determine, and the E bit for a protocol error. */
export function answerTo(request: Message, origin: Origin, avps: Avps): Message {
  const { faults, ...header } = request;
  const error = Math.floor((avps["Result-Code"] ?? 0) / 1000) === 3;
  const fixed: Avps = {
    "Session-Id": request.avps["Session-Id"],
    "Proxy-Info": request.avps["Proxy-Info"],
    "Destination-Host": undefined,
    "Destination-Realm": undefined,
  };
  const all = { ...over({ ...(error ? {} : echoed(request)), ...originAvps(origin) }, avps), ...fixed };
  return { ...header, request: false, retransmitted: false, error, avps: over({}, all) };
}

const firstFault = ({ faults }: Message, ...tolerated: number[]): Fault | undefined =>
  faults?.find(({ resultCode }) => !tolerated.includes(resultCode));

/** What even an agent refuses: a bad header, length or value. */
export function checkForm(message: Message): Fault | undefined {
  return firstFault(message, RESULT.avpUnsupported, RESULT.avpOccursTooManyTimes, RESULT.missingAvp);
}

/** An invalid AVP must not pass for an absent one. Unknown and surplus AVPs are let through. */
export function checkAnswer(answer: Message): Fault | undefined {
  const { "Result-Code": code, "Experimental-Result": group } = answer.avps;
  const fault = firstFault(answer, RESULT.avpUnsupported, RESULT.avpOccursTooManyTimes);
  return fault ?? (code === undefined && !group ? missing("Result-Code") : undefined);
}

/** What the node that serves a request refuses. Without a fault, it is a `Request` of its command. */
export function checkRequest(request: Message, ignoreUnknownAvps = false): Fault | undefined {
  const { application, command, avps } = request;
  if (!isCommand(command))
    return { resultCode: RESULT.commandUnsupported, detail: `command ${command} is not supported` };
  const fault = firstFault(
    request,
    ...(ignoreUnknownAvps ? [RESULT.avpUnsupported] : []),
    ...(command === COMMAND.CER ? [RESULT.avpOccursTooManyTimes] : []),
  );
  const required: readonly AvpName[] = REQUIRED[command];
  const absent = required.find((name) => avps[name] === undefined);
  if (fault ?? absent) return fault ?? (absent && missing(absent));
  return command === COMMAND.CER ? undefined : checkApplication(application, avps);
}

/** 6.8 and 6.11: the AVPs agree with the header. */
function checkApplication(application: number, avps: Avps): Fault | undefined {
  const group = avps["Vendor-Specific-Application-Id"];
  if (group) {
    const ids = [group["Auth-Application-Id"], group["Acct-Application-Id"]].filter((id) => id !== undefined);
    const avp = rawAvp("Vendor-Specific-Application-Id", group);
    if (ids.length === 0) return missing("Auth-Application-Id");
    if (ids.length > 1)
      return { resultCode: RESULT.avpOccursTooManyTimes, detail: "two applications are named", avp };
    if (ids[0] !== application) return mismatch(avp);
  }
  for (const name of ["Auth-Application-Id", "Acct-Application-Id"] as const) {
    const id = avps[name] ?? application;
    if (id !== application) return mismatch(rawAvp(name, id));
  }
  return undefined;
}

function mismatch(avp: Fault["avp"]): Fault {
  return { resultCode: RESULT.invalidAvpValue, detail: "the application is not that of the header", avp };
}
