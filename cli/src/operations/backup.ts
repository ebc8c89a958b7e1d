import { createCipheriv, createDecipheriv, randomBytes, scryptSync } from "node:crypto";

import { gunzipSync, gzipSync } from "node:zlib";
import type { AndsfPolicies, ImportReport, Ranges, Subscriber } from "@wlancore/api";
import { concat } from "@wlancore/bytes";
import { MAX_SQN } from "@wlancore/sim";
import { readInput } from "../arguments.ts";
import type { Context } from "../context.ts";
import { Failure } from "../failure.ts";
import { writeWhole } from "../files.ts";
import { plural, say } from "../output.ts";

/** A file is one of these, then gzipped JSON; or else a salt (16), a nonce (12), a tag (16) and that under AES-256-GCM. */
const MARKS = {
  plain: Buffer.from("wlancore backup 1 plain\n"),
  sealed: Buffer.from("wlancore backup 1 sealed\n"),
};
const MAX_JSON_BYTES = 500 << 20;
/** From one SEQ to the next. */
const SLOTS = 32;
/** More vectors than one subscriber can have used since the backup. */
const MARGIN = { atOnce: 10_000, perSecond: 100 };
/** The subscribers in one import, whose size is bounded. */
const PART = 100_000;

interface Backup {
  madeAt: string;
  ranges: Ranges["ranges"];
  subscribers: Subscriber[];
  /** The ANDSF's file. */
  policies?: string;
}

const keyFrom = (passphrase: string, salt: Buffer): Buffer =>
  scryptSync(passphrase, salt, 32, { N: 2 ** 16, maxmem: 2 ** 27 });

export async function backup(context: Context, file: string): Promise<void> {
  const client = context.client();
  const madeAt = new Date().toISOString();
  const content: Backup = {
    madeAt,
    ranges: (await client.get<Ranges>("/slf/ranges")).ranges,
    policies: (await client.get<AndsfPolicies>("/andsf/policies")).source,
    subscribers: await client.list("/subscribers", { secrets: true }),
  };
  const packed = gzipSync(JSON.stringify(content));
  const passphrase = process.env.WLANCORE_BACKUP_PASSPHRASE;
  if (!passphrase)
    say("Warning: the file holds every key in the clear; set WLANCORE_BACKUP_PASSPHRASE to encrypt it.");
  writeWhole(file, passphrase ? seal(packed, passphrase) : concat(MARKS.plain, packed));
  context.answer(
    { file, subscribers: content.subscribers.length, encrypted: Boolean(passphrase) },
    ({ subscribers }) => `Saved ${plural(subscribers, "subscriber")} in ${file}.`,
  );
}

export async function restore(context: Context, file: string): Promise<void> {
  const client = context.client();
  const { madeAt, ranges, subscribers, policies } = open(file);
  const seconds = Math.max(Date.now() - Date.parse(madeAt), 0) / 1000;
  const advance = Math.ceil(MARGIN.atOnce + seconds * MARGIN.perSecond) * SLOTS;
  for (const { first, last, hss } of ranges)
    await client.call("PUT", `/slf/ranges/${first}/${last}`, { body: { hss } });
  const totals = { added: 0, updated: 0 };
  for (let done = 0; done < subscribers.length; done += PART) {
    const part = subscribers
      .slice(done, done + PART)
      .map((each) => ({ ...each, sqn: Math.min(each.sqn + advance, MAX_SQN) }));
    const report = await client.call<ImportReport>("POST", "/subscribers/import", {
      body: Buffer.from(JSON.stringify(part)),
    });
    totals.added += report.added;
    totals.updated += report.updated + report.unchanged;
  }
  if (policies) await client.call("PUT", "/andsf/policies", { body: Buffer.from(policies) });
  context.answer(
    { madeAt, ...totals },
    ({ added, updated }) => `Restored the backup of ${madeAt}: ${added} added, ${updated} updated.`,
  );
}

function seal(packed: Buffer, passphrase: string): Buffer {
  const [salt, nonce] = [randomBytes(16), randomBytes(12)];
  const cipher = createCipheriv("aes-256-gcm", keyFrom(passphrase, salt), nonce);
  const text = concat(cipher.update(packed), cipher.final());
  return concat(MARKS.sealed, salt, nonce, cipher.getAuthTag(), text);
}

function unseal(body: Buffer, passphrase: string): Buffer {
  const decipher = createDecipheriv(
    "aes-256-gcm",
    keyFrom(passphrase, body.subarray(0, 16)),
    body.subarray(16, 28),
    { authTagLength: 16 },
  );
  decipher.setAuthTag(body.subarray(28, 44));
  return concat(decipher.update(body.subarray(44)), decipher.final());
}

function open(file: string): Backup {
  const octets = readInput(file);
  const mark = Object.values(MARKS).find((each) => octets.subarray(0, each.length).equals(each));
  if (!mark)
    throw new Failure(
      `${file} is no backup that this release can read; give a file from \`wlancore backup\`.`,
      2,
    );
  const [body, sealed] = [octets.subarray(mark.length), mark === MARKS.sealed];
  try {
    const packed = sealed ? unseal(body, process.env.WLANCORE_BACKUP_PASSPHRASE ?? "") : body;
    return JSON.parse(gunzipSync(packed, { maxOutputLength: MAX_JSON_BYTES }).toString()) as Backup;
  } catch {
    throw new Failure(
      `${file} is damaged${sealed ? ", or WLANCORE_BACKUP_PASSPHRASE is not its passphrase" : ""}; nothing was restored.`,
      2,
    );
  }
}
