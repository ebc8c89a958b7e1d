import type { DemoAttach } from "@wlancore/api";
import type { Context } from "../context.ts";
import { refused } from "../failure.ts";
import { pingText } from "./outcome.ts";

/** The console holds the demo device, so that its tunnel is there to be looked at and aborted. */
export async function runDemo(context: Context): Promise<void> {
  const demo = await context.client().call<DemoAttach>("POST", "/demo/attach");
  if (demo.cause) throw refused({ cause: demo.cause, detail: `${demo.imsi} did not attach and ping` });
  context.tell(`The demo device ${demo.imsi} attached as ${demo.ipv4 ?? demo.ipv6 ?? ""}.`);
  if (demo.ping) context.tell(pingText(demo.ping.address, demo.ping));
  context.tell(`  See its attach with: npx wlancore trace ${demo.imsi}\n`);
}
