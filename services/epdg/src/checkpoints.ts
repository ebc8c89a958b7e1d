import { setTimeout as pause } from "node:timers/promises";
import { concat, u16 } from "@wlancore/bytes";
import { Refusal, untraced, type Platform, type Vault } from "@wlancore/platform";
import { sql } from "kysely";
import type { Tables } from "./schema.ts";
import type { Tunnel } from "./tunnel.ts";

const BATCH = 500;
/** The longest that a message waits for Postgres. After that it goes unsaved, as do all until a write succeeds. */
const PATIENCE_MS = 2000;
const RETRY_MS = 500;
const POLL_MS = 20;
const MAX_HELD_SENDS = 64;
const NO_ID = "00000000-0000-0000-0000-000000000000";

/** What the gateway knows of a tunnel besides its IKE session. It is stored, so fields may only be added. */
export interface TunnelRecord extends Pick<
  Tunnel,
  "imsi" | "apn" | "imei" | "terms" | "carried" | "swm" | "login"
> {
  /** On S2b. */
  pdn?: string;
  emergency?: true;
  ipv4?: string;
  ipv6?: string;
  establishedMs: number;
  moves: number;
}

export interface Sealed {
  id: string;
  sealed: Buffer;
}

export interface Checkpoint {
  id: string;
  record: TunnelRecord;
  snapshot: Buffer;
}

/** Tunnels with something to store, and the messages that wait for that. */
type Due = Map<Tunnel, (() => void)[]>;

/** Stores tunnels under the master key, many in one statement, so that a successor can carry them on. */
export class Checkpoints {
  private readonly due: Due = new Map();
  private writing: Due = new Map();
  private running: Promise<void> | undefined;
  private away = false;
  private stopping = false;
  private readonly count;

  constructor(
    private readonly platform: Platform<Tables>,
    private readonly vault: Vault,
  ) {
    this.count = platform.metrics.counter("checkpoints", "Writes of a tunnel's state.", ["outcome"]);
  }

  save(tunnel: Tunnel): void {
    if (!this.due.has(tunnel)) this.due.set(tunnel, []);
    this.running ??= untraced(() => this.writeAll());
  }

  /** Sends once all that the tunnel has asked to save is durable. */
  after(tunnel: Tunnel, send: () => void): void {
    const held = this.away ? undefined : (this.due.get(tunnel) ?? this.writing.get(tunnel));
    if (!held) send();
    else if (held.length < MAX_HELD_SENDS) held.push(send);
  }

  /** Resolves once all that the tunnel has asked to save is durable. */
  async stored(tunnel: Tunnel): Promise<void> {
    while (this.due.has(tunnel) || this.writing.has(tunnel)) {
      if (this.away) throw new Refusal("database-unavailable", "the tunnel's state could not be stored");
      await pause(POLL_MS);
    }
  }

  async stop(): Promise<void> {
    this.stopping = true;
    await this.running;
  }

  /** Takes over what a predecessor of the same name has stored, which from then on it can't write. */
  async *inherit(): AsyncGenerator<Checkpoint> {
    const { name, id: owner } = this.platform.leases.own;
    for (let after: string | undefined = NO_ID; after !== undefined;) {
      const { rows }: { rows: Sealed[] } = await sql<Sealed>`
        with taken as (
          update checkpoints set owner = ${owner}
          where tunnel_id = any(array(
            select tunnel_id from checkpoints where gateway = ${name} and tunnel_id > ${after}
            order by tunnel_id limit ${BATCH}))
          returning tunnel_id as id, sealed
        )
        select * from taken order by id`.execute(this.platform.store.db);
      yield* this.open(rows);
      after = rows.at(-1)?.id;
    }
  }

  /** Without those that another master key has sealed. */
  open(rows: readonly Sealed[]): Checkpoint[] {
    return rows.flatMap(({ id, sealed }) => {
      const plain = this.vault.tryOpen(`checkpoint ${id}`, sealed);
      if (!plain) return [];
      const end = 2 + plain.readUInt16BE();
      const record = JSON.parse(plain.toString("utf8", 2, end)) as TunnelRecord;
      return { id, record, snapshot: plain.subarray(end) };
    });
  }

  private async writeAll(): Promise<void> {
    // The outputs that follow a checkpoint are still to be acted on.
    await Promise.resolve();
    while (this.due.size > 0) {
      const batch: Due = (this.writing = new Map<Tunnel, (() => void)[]>());
      for (const [tunnel, held] of this.due) {
        this.due.delete(tunnel);
        if (batch.set(tunnel, held).size === BATCH) break;
      }
      const impatience = setTimeout(() => this.goOnUnsaved(), PATIENCE_MS);
      try {
        await this.write(batch);
        this.away = false;
      } catch (error) {
        const { cause, message } = Refusal.from(error);
        if (!this.away)
          this.platform.log.warn(
            { cause },
            `tunnels go on unsaved, and a crash now may cost them: ${message}`,
          );
        this.count.inc({ outcome: "failed" }, batch.size);
        this.goOnUnsaved();
        for (const tunnel of batch.keys()) if (!tunnel.closed) this.due.set(tunnel, []);
        if (this.stopping) this.due.clear();
        else await pause(RETRY_MS);
      }
      clearTimeout(impatience);
      this.writing = new Map();
      release(batch);
    }
    this.running = undefined;
  }

  private goOnUnsaved(): void {
    this.away = true;
    release(this.writing);
    release(this.due);
  }

  private async write(batch: Due): Promise<void> {
    const rows = [...batch.keys()].flatMap((tunnel) => {
      const snapshot = tunnel.closed ? undefined : tunnel.session.snapshot();
      if (!snapshot) return [];
      const record = Buffer.from(JSON.stringify(tunnel.record));
      if (record.length > 0xffff) return [];
      return {
        tunnel,
        sealed: this.vault.seal(`checkpoint ${tunnel.id}`, concat(u16(record.length), record, snapshot)),
      };
    });
    if (rows.length === 0) return;
    const { name, id: owner } = this.platform.leases.own;
    const ids = rows.map(({ tunnel }) => tunnel.id);
    // The fence: a write needs the tunnel's address lease, and a row that no successor has taken.
    const written = await sql<{ id: string }>`
      insert into checkpoints (tunnel_id, gateway, owner, sealed)
      select id, ${name}, ${owner}, sealed
      from unnest(${ids}::uuid[], ${rows.map(({ sealed }) => sealed)}::bytea[]) as due (id, sealed)
      where exists (select from address_leases where tunnel_id = id for key share)
      on conflict (tunnel_id) do update set sealed = excluded.sealed where checkpoints.owner = excluded.owner
      returning tunnel_id as id`.execute(this.platform.store.db);
    const ours = new Set(written.rows.map(({ id }) => id));
    this.count.inc({ outcome: "stored" }, ours.size);
    for (const { tunnel } of rows) if (!ours.has(tunnel.id) && !tunnel.closed) this.fence(tunnel);
  }

  private fence(tunnel: Tunnel): void {
    this.count.inc({ outcome: "fenced" });
    for (const held of [this.writing, this.due]) held.delete(tunnel);
    tunnel.fence();
  }
}

function release(due: Due): void {
  for (const held of due.values()) for (const send of held.splice(0)) send();
}
