import { fileURLToPath } from "node:url";
import { loadPackageDefinition } from "@grpc/grpc-js";
import { loadSync } from "@grpc/proto-loader";
import { files, options, type Packages } from "./gen/index.ts";

export type * from "./gen/messages.ts";

// The same relative path leads here from this file and from the bundle in dist/.
const folder = fileURLToPath(new URL("../protos", import.meta.url));
const definitions = loadSync(files, { ...options, includeDirs: [folder] });

export const { wlancore: protos } = loadPackageDefinition(definitions) as unknown as Packages;
