import type { Capture as CaptureFiles } from "@wlancore/api";
import { captureWarnings, writeCapture, type CapturedPacket, type CapturedProtocol } from "@wlancore/capture";
import type { IkeSaKeys } from "@wlancore/ike";
import { Refusal, type Vault } from "@wlancore/platform";
import { protos, type Capture, type IkeKeys, type Packet } from "@wlancore/protos";
import { parseIkeProposals } from "@wlancore/transforms";
import { sql, type Kysely } from "kysely";
import type { ConsoleConfig } from "../config.ts";
import type { Tables } from "../schema.ts";

/** The latest flows of a subscriber that go into one file. */
const MAX_FLOWS = 500;
const { Capture: codec } = protos.trace.v1;

/** Packets and IKE keys, sealed. They go when their trace goes. */
export class Captures {
  constructor(
    private readonly db: Kysely<Tables>,
    private readonly vault: Vault,
    private readonly config: ConsoleConfig,
  ) {}

  async store(captures: readonly Capture[]): Promise<void> {
    const ids = captures.map(({ traceId }) => traceId);
    const sealed = captures.map((each) => this.vault.seal(`capture ${each.traceId}`, codec.serialize(each)));
    await sql`
      insert into captures (trace_id, sealed)
      select id, sealed from unnest(${ids}::text[], ${sealed}::bytea[]) as lot (id, sealed)
      where exists (select from traces where trace_id = id for key share)`.execute(this.db);
  }

  async read(imsi: string): Promise<CaptureFiles> {
    const rows = await this.db
      .selectFrom("captures")
      .innerJoin("traces", "traces.traceId", "captures.traceId")
      .select(["captures.traceId", "sealed"])
      .where("imsi", "=", imsi)
      .orderBy("startMs", "desc")
      .limit(MAX_FLOWS)
      .execute();
    if (rows.length === 0) {
      const advice =
        this.config.captures === "all" ? "" : `; run \`wlancore watch add ${imsi}\`, and let it attach again`;
      throw new Refusal("not-found", `no packets of ${imsi} are kept${advice}`);
    }
    // One under a master key that has been given up is left out.
    const captures = rows
      .flatMap(({ traceId, sealed }) => this.vault.tryOpen(`capture ${traceId}`, sealed) ?? [])
      .map((plain) => codec.deserialize(plain));
    const input = {
      packets: captures.flatMap(({ packets }) => packets.flatMap(toPacket)),
      ikeKeys: captures.flatMap(({ ikeKeys }) => ikeKeys.flatMap(toKeys)),
    };
    const files = writeCapture(input).map(({ name, content }) => ({
      name,
      base64: content.toString("base64"),
    }));
    return { packets: input.packets.length, files, warnings: captureWarnings(input) };
  }
}

function toPacket({ from, to, protocol, ...rest }: Packet): CapturedPacket[] {
  return from && to ? [{ ...rest, from, to, protocol: protocol as CapturedProtocol }] : [];
}

function toKeys({ spiI, spiR, suite, skEi, skAi, skEr, skAr }: IkeKeys): IkeSaKeys[] {
  const parsed = parseIkeProposals(suite);
  const {
    encryption: [encryption] = [],
    integrity: [integrity] = [],
    prf: [prf] = [],
    group: [group] = [],
  } = (parsed.ok && parsed.value[0]) || {};
  if (!encryption || !prf || !group) return [];
  const keys = {
    initiator: { encryption: skEi, integrity: skAi },
    responder: { encryption: skEr, integrity: skAr },
  };
  return [{ spiI, spiR, suite: { encryption, integrity, prf, group }, ...keys }];
}
