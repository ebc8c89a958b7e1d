import { randomBytes } from "node:crypto";
import { readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Background } from "../../support/process.ts";
import { until } from "../../support/wait.ts";
import { must, type Namespace } from "./namespace.ts";

export interface DecodeOptions {
  /** A display filter. */
  filter?: string;
  /** A folder with `ikev2_decryption_table` and `esp_sa`, such as strongSwan's `keys`. */
  keys?: string;
  /** More for tshark, such as `["-d", "udp.port==11812,radius", "-o", "radius.shared_secret:…"]`. */
  args?: string[];
}

/** A group for experiments (RFC 4727), which nobody answers. */
const MARKER_GROUP = "224.0.0.254";

/** Records a link with dumpcap, and reads the recording with tshark. */
export class Capture {
  private constructor(
    private readonly namespace: Namespace,
    private readonly link: string,
    private readonly folder: string,
    private readonly process: Background,
  ) {}

  /** `filter` is a capture filter. */
  static async start(
    namespace: Namespace,
    { link = namespace.interface as string, filter = "udp or esp" } = {},
  ) {
    const folder = await namespace.folder("capture");
    const args = [
      "-q",
      "-i",
      link,
      "-f",
      `(${filter}) or dst host ${MARKER_GROUP}`,
      "-w",
      join(folder, "pcapng"),
    ];
    const process = namespace.spawn("dumpcap", args);
    await process.waitForLog(/^File: /m);
    return new Capture(namespace, link, folder, process);
  }

  get file(): string {
    return join(this.folder, "pcapng");
  }

  /** dumpcap drops what it has not read when it ends, so a last packet is sent and awaited in the file. */
  async stop(): Promise<void> {
    const marker = randomBytes(8);
    await this.namespace.run("ping", [
      "-c1",
      "-W0.01",
      "-I",
      this.link,
      "-p",
      marker.toString("hex"),
      MARKER_GROUP,
    ]);
    await until("the end of the capture", async () => (await readFile(this.file)).includes(marker));
    await this.process.stop();
  }

  /** For each packet, the values of these fields. Those of a repeated field are joined by commas. */
  async fields<F extends string>(fields: F[], options: DecodeOptions = {}): Promise<Record<F, string>[]> {
    const output = await this.tshark(["-T", "fields", ...fields.flatMap((field) => ["-e", field])], options);
    const rows = output.split("\n").slice(0, -1);
    return rows.map(
      (row) => Object.fromEntries(row.split("\t").map((value, i) => [fields[i], value])) as Record<F, string>,
    );
  }

  /** A line for each packet that tshark finds malformed, or warns of. */
  async faults(options: DecodeOptions = {}): Promise<string[]> {
    const filter = `(${options.filter ?? "frame"}) && (_ws.malformed || _ws.expert.severity >= warning)`;
    const rows = await this.fields(["frame.number", "_ws.expert.message"], { ...options, filter });
    return rows.map((row) => Object.values(row).join(": "));
  }

  /** Every field of every packet. */
  text(options: DecodeOptions = {}): Promise<string> {
    return this.tshark(["-V"], options);
  }

  private async tshark(
    format: string[],
    { filter = "frame", keys, args = [] }: DecodeOptions,
  ): Promise<string> {
    const profile = await this.namespace.folder("wireshark");
    if (keys) await copyKeys(keys, profile);
    const read = ["-n", "-r", this.file, "-Y", `(${filter}) && !(ip.dst == ${MARKER_GROUP})`];
    return must("tshark", [...read, "-o", "esp.enable_encryption_decode:TRUE", ...format, ...args], {
      env: { ...process.env, WIRESHARK_CONFIG_DIR: profile },
    });
  }
}

/** strongSwan names AES-GCM for ESP as tshark did before 4.0. */
async function copyKeys(from: string, to: string): Promise<void> {
  for (const name of await readdir(from)) {
    const table = await readFile(join(from, name), "utf8");
    const gcm = /"AES-GCM \[RFC4106\]",("\w+"),"ANY 128.*/g;
    await writeFile(join(to, name), table.replace(gcm, '"AES-GCM with 16 octet ICV [RFC4106]",$1,"NULL",""'));
  }
}
