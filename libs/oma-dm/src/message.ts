/** An OMA DM message, and what both ends of a session read from it and put into it. */

export type Encoding = "xml" | "wbxml";

export const MEDIA_TYPE = {
  xml: "application/vnd.syncml.dm+xml",
  wbxml: "application/vnd.syncml.dm+wbxml",
} as const;

export const ALERT = {
  serverInitiated: 1200,
  clientInitiated: 1201,
  nextMessage: 1222,
  generic: 1226,
} as const;

export const STATUS = {
  ok: 200,
  authenticated: 212,
  notExecuted: 215,
  badRequest: 400,
  unauthorized: 401,
  notFound: 404,
  notAllowed: 405,
  notSupported: 406,
  credentialsMissing: 407,
  alreadyExists: 418,
  permissionDenied: 425,
} as const;

export interface Item {
  readonly target?: string;
  readonly source?: string;
  readonly format?: string;
  readonly type?: string;
  readonly data?: string | Buffer;
}

export interface Command {
  readonly name: string;
  /** Of an Alert. */
  readonly code?: number;
  /** Of Results: the Get that they answer. */
  readonly answers?: { readonly msgRef: number; readonly cmdRef: string };
  readonly items: readonly Item[];
}

export interface Status {
  readonly id: string;
  readonly msgRef: number;
  /** `0` for the header. */
  readonly cmdRef: string;
  readonly cmd: string;
  readonly code: number;
  readonly targetRef?: string;
  /** A challenge, or the nonce for the next session. */
  readonly nextNonce?: Buffer;
}

export interface Message {
  readonly sessionId: string;
  readonly msgId: number;
  readonly target: string;
  readonly source: string;
  /** LocName: whose credential it is. */
  readonly user?: string;
  readonly respUri?: string;
  /** An MD5 digest. One of another type counts as none. */
  readonly credential?: Buffer;
  readonly maxMsgSize?: number;
  readonly statuses: readonly Status[];
  readonly commands: readonly (Command & { readonly id: string })[];
  /** The last message of its package. */
  readonly final: boolean;
}

/** For a trace: `Alert 1201, Replace, Alert 1226`, or `Status 401`. */
export function summarize({ statuses, commands }: Message): string {
  const header = statuses.filter(({ cmdRef }) => cmdRef === "0").map(({ code }) => `Status ${code}`);
  const names = commands.map(({ name, code }) => (code ? `${name} ${code}` : name));
  return [...new Set([...header, ...names])].slice(0, 6).join(", ");
}

/** A status for each of the message's commands, after one for its header. */
export function statusesFor(
  message: Message,
  header: Pick<Status, "code" | "nextNonce">,
  codeOf: (command: Message["commands"][number]) => number,
): Omit<Status, "id">[] {
  const msgRef = message.msgId;
  return [
    { msgRef, cmdRef: "0", cmd: "SyncHdr", targetRef: message.target, ...header },
    ...message.commands.map((command) => ({
      msgRef,
      cmdRef: command.id,
      cmd: command.name,
      code: codeOf(command),
    })),
  ];
}

/** Gives each its CmdID. */
export function numbered(
  statuses: readonly Omit<Status, "id">[],
  commands: readonly Command[],
): Pick<Message, "statuses" | "commands"> {
  return {
    statuses: statuses.map((status, i) => ({ ...status, id: String(i + 1) })),
    commands: commands.map((command, i) => ({ ...command, id: String(statuses.length + i + 1) })),
  };
}

/** What the peer made of our last header. */
export function headerStatus({ statuses }: Message): Status | undefined {
  return statuses.find(({ cmdRef }) => cmdRef === "0");
}

export function isChallenge(status: Status | undefined): boolean {
  return status?.code === STATUS.unauthorized || status?.code === STATUS.credentialsMissing;
}
