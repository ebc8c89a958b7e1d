import { ServerInterceptingCall, type ServerInterceptor } from "@grpc/grpc-js";
import { bearerCheck } from "./credential.ts";
import type { Flows } from "./flows.ts";
import { Refusal } from "./refusal.ts";
import { toStatus } from "./rpc-status.ts";

const HEALTH = "/grpc.health.v1.Health/";

/** Checks a call's token before any of its messages is read. */
export function admission(token: string, flows: Pick<Flows, "refuse">): ServerInterceptor {
  const admits = bearerCheck(token);
  const refusal = new Refusal("wrong-credential", "the call needs the core's RPC token");
  return ({ path: method }, call) =>
    new ServerInterceptingCall(call, {
      start: (listen) =>
        listen({
          onReceiveMetadata(metadata, next) {
            if (method.startsWith(HEALTH) || admits(metadata.get("authorization")[0])) return next(metadata);
            flows.refuse("rpc-call", { method, address: call.getPeer() }, refusal.cause, refusal.message);
            call.sendStatus(toStatus(refusal));
          },
        }),
    });
}
