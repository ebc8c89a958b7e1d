import { RESULT, type Avps, type Message } from "@wlancore/diameter";
import { eapFailureFor } from "@wlancore/eap";
import type { Attributes, Refusal } from "@wlancore/platform";
import { answerFor, imsiIn } from "@wlancore/platform/diameter";

export const SUCCESS = { "Result-Code": RESULT.success };

function about({ avps }: Message): Attributes {
  return { imsi: imsiIn(avps["User-Name"]), apn: avps["Service-Selection"] };
}

/** How a request about a standing session is traced. */
export function sessionFlow(name: string, lane: string): { name: string; lane: string; about: typeof about } {
  return { name, lane, about };
}

export function challenge(packet: Buffer): Avps {
  return { "Result-Code": RESULT.multiRoundAuth, "EAP-Payload": packet };
}

/** RFC 4072 2.4: the response is ignored, and the conversation goes on from its last request. */
export function reissue(packet: Buffer): Avps {
  return { "Result-Code": RESULT.multiRoundAuth, "EAP-Reissued-Payload": packet };
}

/** Only a gateway at home is given the detail: it would tell others who hides behind a pseudonym. */
export function rejection(request: Avps, refusal: Refusal, detailed = false): Avps {
  return {
    ...answerFor(refusal, !detailed),
    "EAP-Payload": eapFailureFor(request["EAP-Payload"]),
  };
}
