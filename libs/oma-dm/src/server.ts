import { fail, ok, type Result } from "@wlancore/bytes";
import { MAX_MESSAGES } from "./client.ts";
import { credentialOf, type DmAccount } from "./digest.ts";
import { ALERT, STATUS, headerStatus, isChallenge, numbered, statusesFor } from "./message.ts";
import type { Command, Encoding, Item, Message, Status } from "./message.ts";
import { encodeMessage } from "./syncml.ts";

export interface ServerOptions {
  readonly serverId: string;
  readonly encoding: Encoding;
  /** Where the device is to send its next messages. */
  readonly respUri: string;
  readonly maxMsgSize: number;
}

/** Package 1, as the server needs it. */
export interface Opening {
  /** The session id of the notification that the device says it answers. */
  readonly notification: number | undefined;
  readonly devInfo: Readonly<Record<string, string>>;
  readonly alerts: readonly Item[];
}

export type ServerCause = "dm-server-not-authenticated" | "unexpected-dm-message" | "dm-message-too-large";

/** Undefined for a message that opens no session. */
export function openingOf({ sessionId, commands }: Message): Opening | undefined {
  const has = (wanted: number): boolean => commands.some(({ code }) => code === wanted);
  if (!has(ALERT.clientInitiated) && !has(ALERT.serverInitiated)) return undefined;
  const replaced = commands.flatMap(({ name, items }) => (name === "Replace" ? items : []));
  const value = (name: string): string[][] => {
    const data = replaced.find(({ source }) => source?.endsWith(`DevInfo/${name}`))?.data;
    return data
      ? [
          [
            name,
            data
              .toString()
              .replace(/\p{Cc}/gu, "")
              .slice(0, 128),
          ],
        ]
      : [];
  };
  const notified = has(ALERT.serverInitiated) && /^[\da-f]{1,4}$/i.test(sessionId);
  return {
    notification: notified ? parseInt(sessionId, 16) : undefined,
    devInfo: Object.fromEntries(["DevId", "Man", "Mod", "DmV", "Lang"].flatMap(value)) as Opening["devInfo"],
    alerts: commands.flatMap(({ code, items }) => (code === ALERT.generic ? items : [])),
  };
}

/** The server's end of one session. Its caller checks the device's credential, and says what to send. */
export class ServerSession {
  /** With the nonce that the device last chose. */
  account: DmAccount | undefined;
  /** The commands that the device did not carry out. */
  readonly refused: { readonly command: Command; readonly code: number }[] = [];
  /** Whether the last message made ends the session. */
  done = false;
  #queue: readonly Command[] = [];
  #sent: Message["commands"] = [];
  #msgId = 0;
  #deviceLimit = Infinity;
  #trusted = true;
  #challenged = false;

  constructor(private readonly options: ServerOptions) {}

  /** Refuses package 1, and says which nonce to use. */
  challenge(message: Message, nextNonce: Buffer): Message {
    const code = message.credential ? STATUS.unauthorized : STATUS.credentialsMissing;
    const statuses = statusesFor(message, { code, nextNonce }, () => code);
    return { ...this.#header(message), ...numbered(statuses, []), final: true };
  }

  /**
   * Answers package 1.
   * @param account if it authenticated the device; its `nonce` is the one for the next session
   */
  accept(message: Message, commands: readonly Command[], account?: DmAccount): Result<Message, ServerCause> {
    this.#queue = commands;
    this.account = account;
    this.#trusted = !account;
    return this.#reply(
      message,
      account ? { code: STATUS.authenticated, nextNonce: account.nonce } : undefined,
    );
  }

  /** Answers each later message. */
  receive(message: Message): Result<Message, ServerCause> {
    const header = headerStatus(message);
    if (header?.msgRef !== this.#msgId || this.#msgId >= MAX_MESSAGES)
      return fail("unexpected-dm-message", "the device's message does not answer the server's last");
    if (this.account && header.nextNonce) this.account = { ...this.account, serverNonce: header.nextNonce };
    if (isChallenge(header)) {
      if (!this.account || this.#challenged)
        return fail("dm-server-not-authenticated", "the device refused the server's credential");
      this.#challenged = true;
      this.#queue = [...this.#sent, ...this.#queue];
      return this.#reply(message);
    }
    this.#trusted = true;
    // A command with several items may have a status for each.
    const worst = new Map<string, number>();
    for (const { cmdRef, code } of message.statuses)
      worst.set(cmdRef, Math.max(code, worst.get(cmdRef) ?? 0));
    for (const command of this.#sent) {
      const code = worst.get(command.id) ?? STATUS.notExecuted;
      if (code >= 300 || code === STATUS.notExecuted) this.refused.push({ command, code });
    }
    return this.#reply(message);
  }

  #reply(
    message: Message,
    header: Pick<Status, "code" | "nextNonce"> = { code: STATUS.ok },
  ): Result<Message, ServerCause> {
    const { serverId, encoding, maxMsgSize } = this.options;
    const account = this.#trusted ? undefined : this.account;
    const known = ["Alert", "Replace", "Results"];
    const statuses = statusesFor(message, header, ({ name }) =>
      known.includes(name) ? STATUS.ok : STATUS.notSupported,
    );
    const envelope = {
      ...this.#header(message),
      credential: account && credentialOf(serverId, account.serverPassword, account.serverNonce),
    };
    const sizeOf = (part: Pick<Message, "statuses" | "commands">): number =>
      encodeMessage({ ...envelope, ...part, final: true }, encoding).length;

    this.#deviceLimit = message.maxMsgSize ?? this.#deviceLimit;
    const bare = sizeOf(numbered([], []));
    let room = Math.min(this.#deviceLimit, maxMsgSize) - sizeOf(numbered(statuses, []));
    // The margin is for a longer CmdID, and a change of code page.
    const first = this.#queue.findIndex(
      (command) => (room -= sizeOf(numbered([], [command])) - bare + 8) < 0,
    );
    if (first === 0) return fail("dm-message-too-large", "a command does not fit in the device's MaxMsgSize");
    const count = first < 0 ? this.#queue.length : first;
    const body = numbered(statuses, this.#queue.slice(0, count));
    this.#queue = this.#queue.slice(count);
    this.#sent = body.commands;
    this.done = count === 0 && this.#trusted;
    return ok({ ...envelope, ...body, final: this.#queue.length === 0 });
  }

  #header({ sessionId, source, target }: Message): Omit<Message, "statuses" | "commands" | "final"> {
    const { respUri, maxMsgSize } = this.options;
    return { sessionId, msgId: ++this.#msgId, target: source, source: target, respUri, maxMsgSize };
  }
}
