import { causeOr, type Cause } from "@wlancore/causes";
import type { ResponderOutput } from "@wlancore/ike";
import type { Attributes, Flow, Flows } from "@wlancore/platform";

interface Happening {
  name: string;
  cause?: Cause;
  /** Set if it is a failure. */
  detail?: string;
}

function happening(output: ResponderOutput): Happening | undefined {
  switch (output.kind) {
    case "closed":
      return { name: "release", cause: causeOr(output.cause, "internal-error") };
    case "child-installed":
      return { name: output.replaces === undefined ? "child-sa" : "child-rekey" };
    case "child-refused":
      return { name: "child-sa", cause: output.cause, detail: output.detail };
    case "child-removed":
      return output.cause === "deleted-by-peer" || output.cause === "child-sa-expired"
        ? { name: "child-delete", cause: output.cause }
        : undefined;
    case "ike-rekeyed":
      return { name: "ike-rekey" };
    case "request-failed":
      return {
        name: output.request === "rekey-ike" ? "ike-rekey" : "child-rekey",
        cause: output.cause,
        detail: output.detail,
      };
    case "moved":
      return { name: "move" };
    default:
      return undefined;
  }
}

/** The flow that these outputs of an established tunnel amount to. A liveness check is none. */
export function flowOf(
  outputs: readonly ResponderOutput[],
  flows: Flows,
  attributes: Attributes,
): { flow: Flow; finish: () => void } | undefined {
  const all = outputs.flatMap((output) => happening(output) ?? []);
  const main = all.find(({ name }) => name === "release") ?? all[0];
  if (!main) return undefined;
  const { name, cause, detail } = main;
  const flow = flows.start(name, attributes);
  return {
    flow,
    finish: () => (cause && detail !== undefined ? flow.fail(cause, detail) : flow.succeed(cause)),
  };
}
