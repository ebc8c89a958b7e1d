import { launch } from "../bench/launch.js";

await launch("mutations");
