import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";

/** Writes protos/gen: the types of every message and service, and the options that make them true. */
export function generateTypes() {
  const files = readdirSync("protos/wlancore", { recursive: true })
    .filter((file) => file.endsWith(".proto"))
    .map((file) => `wlancore/${file}`)
    .sort();
  rmSync("protos/gen", { recursive: true, force: true });
  const flags = ["--longs=Number", "--defaults", "--oneofs", "--grpcLib=@grpc/grpc-js"];
  execFileSync("node_modules/.bin/proto-loader-gen-types", [
    ...flags,
    "-I",
    "protos",
    "-O",
    "protos/gen",
    ...files,
  ]);

  const index = [
    ...files.map(
      (file, i) => `import type { ProtoGrpcType as P${i} } from "./${basename(file, ".proto")}.ts";`,
    ),
    `export type Packages = ${files.map((_, i) => `P${i}`).join(" & ")};`,
    `export const files = ${JSON.stringify(files)};`,
    "export const options = { longs: Number, defaults: true, oneofs: true };",
  ];
  writeFileSync("protos/gen/index.ts", index.join("\n"));

  const messages = files.flatMap((file) =>
    [...readFileSync(`protos/${file}`, "utf8").matchAll(/^message (\w+)/gm)].map(
      ([, name]) =>
        `export type { ${name}__Output as ${name} } from "./${file.replace(basename(file), name)}.ts";`,
    ),
  );
  writeFileSync("protos/gen/messages.ts", messages.join("\n"));
}
