import { APPLICATION, COMMAND, type Avps } from "@wlancore/diameter";
import { apnFromIdr } from "@wlancore/identity";
import { Refusal, required, valueOf } from "@wlancore/platform";
import { imsiIn, pdnOf, pgwIn, sessionOf, type Diameter } from "@wlancore/platform/diameter";
import type { Session } from "../schema.ts";
import type { Services } from "../services.ts";
import { CALLER } from "../sessions/guests.ts";
import { isTunnel, type Holding } from "../sessions/holding.ts";
import { forApn } from "./authorizations.ts";
import { sessionFlow, SUCCESS } from "./messages.ts";

const MAX_LINKS = 16;

/** A PGW asks whether a session may have its PDN connection, and says when that has ended. */
export function serveS6b(services: Services, diameter: Diameter): void {
  diameter.serve(APPLICATION.s6b, COMMAND.AAR, sessionFlow("pgw-authorization", "pgw"), ({ avps }) =>
    authorizePgw(services, diameter.host, avps),
  );
  // Open5GS's PGW leaves Delete Session unanswered after any other result.
  diameter.serve(APPLICATION.s6b, COMMAND.STR, sessionFlow("termination", "pgw"), async ({ avps }) => {
    await services.links.change("pgw", avps, (holding, session) =>
      holding.save(without(session, avps["Session-Id"])),
    );
    return SUCCESS;
  });
}

/** TS 29.273 9.1.2.2. It comes while the gateway waits for Create Session, so before the tunnel's commit. */
async function authorizePgw({ registry, config, hss }: Services, host: string, request: Avps): Promise<Avps> {
  const [name, other] = holdersOf(request["User-Name"]);
  const apn = required(valueOf(apnFromIdr(request["Service-Selection"])), "Service-Selection");
  const link = sessionOf("pgw", APPLICATION.s6b, request, host);
  const authorize = (holding: Holding): { answer: Avps; imsi: string; recorded: boolean } | undefined => {
    const known = holding.sessions.find(({ detail }) => detail.links?.some(({ id }) => id === link.id));
    const tunnels = holding.sessions.filter(isTunnel).filter(({ detail }) => detail.apn === apn);
    const session =
      known ??
      tunnels.findLast(({ position }) => position === 0) ??
      tunnels.at(-1) ??
      holding.wlanSessions.findLast(({ detail }) => detail.trusted);
    if (!session) return undefined;
    const wish = isTunnel(session) ? session.detail : { apn, visitedNetwork: "" };
    const answer = forApn(holding.profile, wish, config, request);
    const links = [...(without(session, link.id).detail.links ?? []), link];
    if (links.length > MAX_LINKS)
      throw new Refusal("max-connections-reached", `the session has ${MAX_LINKS} Diameter sessions`);
    holding.save({ ...session, detail: { ...session.detail, links } });
    const { pgw, learnt } = pdnOf(holding.profile.pdns, apn);
    // One that the subscription names is not ours to replace.
    return { answer, imsi: holding.profile.imsi, recorded: !holding.profile.guest && (learnt || !pgw) };
  };
  const done =
    (await registry.change(name, authorize)) ?? (other && (await registry.change(other, authorize)));
  if (!done)
    throw new Refusal(
      "authorization-rejected",
      `${name} has neither a tunnel on ${apn} nor a trusted access`,
    );
  const { imsi } = done;
  const pgw = pgwIn(request["MIP6-Agent-Info"]);
  if (pgw && done.recorded) await hss.ask(imsi, (wx) => wx.RecordPgw({ imsi, apn, pgw }));
  return done.answer;
}

/** What a PGW's User-Name may stand for. Its realm may be the serving network's, and so say nothing of a leading digit. */
function holdersOf(userName = ""): [string, string?] {
  const imei = /^imei(\d{14})\d{0,2}@/i.exec(userName)?.[1];
  if (imei) return [`${CALLER}imei${imei}`];
  const [imsi = "", bare = imsi] = [imsiIn(userName), /^\d{6,15}(?=@)/.exec(userName)?.[0]];
  return bare === imsi ? [imsi] : [bare, imsi];
}

function without(session: Session, id: string): Session {
  return {
    ...session,
    detail: { ...session.detail, links: session.detail.links?.filter((link) => link.id !== id) },
  };
}
