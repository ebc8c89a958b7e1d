import type { IkeSaKeys } from "@wlancore/ike";
import { decodeAsEntries, markedWhereMixed } from "./decode-as.ts";
import { fitsInFrames, framesOf } from "./frames.ts";
import { keyTable } from "./key-table.ts";
import type { CapturedPacket } from "./packet.ts";
import { pcapng } from "./pcapng.ts";

export type { CapturedPacket, CapturedProtocol } from "./packet.ts";

export interface CaptureInput {
  readonly packets: readonly CapturedPacket[];
  /** An IKE SA may be given more than once. */
  readonly ikeKeys: readonly IkeSaKeys[];
}

export interface CaptureFile {
  readonly name: string;
  readonly content: Buffer;
}

const ABOUT = "Signalling as wlancore sent and received it. The IP, UDP and TCP headers are synthesized.";

const textFile = (name: string, lines: readonly string[]): CaptureFile => ({
  name,
  content: Buffer.from(lines.map((line) => `${line}\n`).join("")),
});

/** Put into one folder, these open with `WIRESHARK_CONFIG_DIR=DIR tshark -r DIR/signalling.pcapng`. */
export function writeCapture(input: CaptureInput): CaptureFile[] {
  const packets = markedWhereMixed(input.packets.filter(fitsInFrames).sort((a, b) => a.atMs - b.atMs));
  return [
    { name: "signalling.pcapng", content: pcapng(framesOf(packets), [ABOUT, ...captureWarnings(input)]) },
    textFile("ikev2_decryption_table", keyTable(input.ikeKeys).lines),
    textFile("decode_as_entries", decodeAsEntries(packets)),
  ];
}

/** A sentence for each thing that Wireshark will not show as it was. They are the file's comments too. */
export function captureWarnings({ packets, ikeKeys }: CaptureInput): string[] {
  const { warnings } = keyTable(ikeKeys);
  const fitting = packets.filter(fitsInFrames);
  if (fitting.length < packets.length) {
    warnings.push(`Messages too long for a UDP datagram are left out: ${packets.length - fitting.length}.`);
  }
  if (markedWhereMixed(fitting) !== fitting) {
    warnings.push("Bare IKE is shown with a non-ESP marker where it shares its ports with marked IKE.");
  }
  return warnings;
}
