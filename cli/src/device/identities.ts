// The file of `attach --identities`.
import { existsSync } from "node:fs";
import type { PeerMemory } from "@wlancore/eap";
import { decodeMemory, encodeMemory, type Device } from "@wlancore/ue";
import { readInput } from "../arguments.ts";
import { Failure } from "../failure.ts";
import { writeWhole } from "../files.ts";

export function readIdentities(file: string, imsi: string): PeerMemory {
  if (!existsSync(file)) return {};
  const memory = decodeMemory(imsi, readInput(file).toString());
  if (memory.ok) return memory.value;
  throw new Failure(`Cannot use ${file}: ${memory.detail}; delete it, or name another file.`, 2);
}

export function writeIdentities(file: string, { imsi, memory }: Device): void {
  try {
    writeWhole(file, `${encodeMemory(imsi, memory)}\n`);
  } catch (error) {
    throw new Failure(
      `Cannot write ${file}: ${(error as NodeJS.ErrnoException).code ?? ""}; check the path.`,
      2,
    );
  }
}
