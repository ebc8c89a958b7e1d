import {
  COMMAND,
  RE_AUTH_REQUEST_TYPE,
  TERMINATION_CAUSE,
  type Avps,
  type Message,
} from "@wlancore/diameter";
import { isRefusal, Refusal } from "@wlancore/platform";
import type { Diameter } from "@wlancore/platform/diameter";
import type { Session } from "../schema.ts";
import type { Services } from "../services.ts";
import { isTunnel, isWlan, type Holding } from "../sessions/holding.ts";
import { ACCESS_APPLICATIONS, laneOf } from "./access.ts";
import { forApn, forWlan } from "./authorizations.ts";
import { HOME } from "./home.ts";
import { sessionFlow, SUCCESS } from "./messages.ts";

/** What follows an authentication on Diameter: re-authorization, termination and aborts, in both directions. */
export class DiameterSessions {
  constructor(
    private readonly services: Services,
    diameter: Diameter,
  ) {
    const acknowledge =
      (role: string, work: (holding: Holding, session: Session, avps: Avps) => void) =>
      ({ avps }: Message) =>
        this.change(role, avps, (holding, session) => {
          work(holding, session, avps);
          return SUCCESS;
        });
    for (const application of ACCESS_APPLICATIONS) {
      const lane = laneOf(application);
      diameter.serve(application, COMMAND.AAR, sessionFlow("reauthorization", lane), ({ avps }) =>
        this.reauthorize(application, avps),
      );
      const terminate = acknowledge("access", (holding, session) =>
        holding.forget(session, "session-terminated"),
      );
      diameter.serve(application, COMMAND.STR, sessionFlow("termination", lane), (request) =>
        terminate(request).catch((error: unknown) => {
          // The STR that follows our ASR (RFC 6733 8.5) finds the session gone.
          const ordered = request.avps["Termination-Cause"] === TERMINATION_CAUSE.administrative;
          if (!ordered || !isRefusal(error, "unknown-session")) throw error;
          return SUCCESS;
        }),
      );
      diameter.serve(
        application,
        COMMAND.ASR,
        sessionFlow("abort", HOME.lane),
        acknowledge("home", (holding, session) => holding.end(session, "aborted-by-home")),
      );
      diameter.serve(
        application,
        COMMAND.RAR,
        sessionFlow("reauthorization", HOME.lane),
        acknowledge("home", (holding, session, avps) =>
          // Only a new attach can bring a new authentication.
          avps["Re-Auth-Request-Type"] === RE_AUTH_REQUEST_TYPE.authorizeOnly
            ? holding.tell(session, ["home"])
            : holding.end(session, "authorization-changed"),
        ),
      );
    }
  }

  private async change(
    role: string,
    avps: Avps,
    work: (holding: Holding, session: Session) => Avps | undefined,
  ): Promise<Avps> {
    const answer = await this.services.links.change(role, avps, work);
    if (!answer) throw new Refusal("unknown-session", "no session of this peer has that Session-Id");
    return answer;
  }

  private async reauthorize(application: number, request: Avps): Promise<Avps> {
    const { config } = this.services;
    const answer = await this.change("access", request, ({ profile }, session) => {
      if (isWlan(session)) return forWlan(profile, session, config, application, request);
      return isTunnel(session) ? forApn(profile, session.detail, config, request) : undefined;
    });
    // The mobility mode stays as the authentication chose it.
    return { ...answer, "MIP6-Feature-Vector": undefined };
  }
}
