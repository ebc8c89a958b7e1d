// In an installed package: compiles the addon for this machine, if it can. A checkout's setup does that itself.
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildAddon } from "../libs/datapath/native/build.js";

const path = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));
const reason = existsSync(path("scripts/setup.js"))
  ? undefined
  : await buildAddon(path("dist/datapath.node"));
if (reason) console.error(`wlancore will take its portable packet path, without TUN devices: ${reason}.`);
