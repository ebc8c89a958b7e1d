import { RESULT, type Avps } from "@wlancore/diameter";
import { eapFailureFor } from "@wlancore/eap";
import type { Refusal } from "@wlancore/platform";
import { answerFor } from "@wlancore/platform/diameter";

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
