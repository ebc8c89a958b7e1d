/** A message as a SyncML document, in XML or WBXML. */
import { Malformed, decoding, type Result } from "@wlancore/bytes";
import { childrenOf, dataOf, element, find, requiredAt, textAt, type Element } from "./element.ts";
import type { Encoding, Item, Message, Status } from "./message.ts";
import { decodeWbxml, encodeWbxml } from "./wbxml.ts";
import { decodeXml, encodeXml } from "./xml.ts";

const AUTH_MD5 = "syncml:auth-md5";
const MAX_FIELD_LENGTH = 512;

export function encodeMessage(message: Message, encoding: Encoding): Buffer {
  const { credential, maxMsgSize } = message;
  const root = element("SyncML", [
    element("SyncHdr", [
      element("VerDTD", "1.2"),
      element("VerProto", "DM/1.2"),
      element("SessionID", message.sessionId),
      element("MsgID", message.msgId),
      address("Target", message.target),
      element("Source", [element("LocURI", message.source), element("LocName", message.user)]),
      element("RespURI", message.respUri),
      credential && element("Cred", [md5Meta(), element("Data", credential.toString("base64"))]),
      maxMsgSize !== undefined && element("Meta", [element("MaxMsgSize", maxMsgSize)]),
    ]),
    element("SyncBody", [
      ...message.statuses.map(encodeStatus),
      ...message.commands.map(({ name, id, code, answers, items }) =>
        element(name, [
          element("CmdID", id),
          element("MsgRef", answers?.msgRef),
          element("CmdRef", answers?.cmdRef),
          element("Data", code),
          ...items.map(encodeItem),
        ]),
      ),
      message.final && element("Final", []),
    ]),
  ]);
  if (encoding === "wbxml") return encodeWbxml(root);
  return Buffer.from(`<?xml version="1.0" encoding="UTF-8"?>${encodeXml(root)}`);
}

function address(name: string, uri: string | undefined): Element | false {
  return uri !== undefined && element(name, [element("LocURI", uri)]);
}

function md5Meta(nextNonce?: Buffer): Element {
  const nonce = element("NextNonce", nextNonce?.toString("base64"));
  return element("Meta", [element("Format", "b64"), element("Type", AUTH_MD5), nonce]);
}

function encodeStatus({ id, msgRef, cmdRef, cmd, targetRef, nextNonce, code }: Status): Element {
  return element("Status", [
    element("CmdID", id),
    element("MsgRef", msgRef),
    element("CmdRef", cmdRef),
    element("Cmd", cmd),
    element("TargetRef", targetRef),
    nextNonce && element("Chal", [md5Meta(nextNonce)]),
    element("Data", code),
  ]);
}

function encodeItem({ target, source, format, type, data }: Item): Element {
  return element("Item", [
    address("Target", target),
    address("Source", source),
    (format ?? type) !== undefined && element("Meta", [element("Format", format), element("Type", type)]),
    element("Data", data),
  ]);
}

export function decodeMessage(octets: Buffer, encoding: Encoding): Result<Message, "malformed-dm-message"> {
  return decoding("malformed-dm-message", () => {
    const root = encoding === "xml" ? decodeXml(octets) : decodeWbxml(octets);
    const [header, body] = [find(root, "SyncHdr"), find(root, "SyncBody")];
    if (root.name !== "SyncML" || !header || !body) throw new Malformed("it is not a SyncML message");
    if (textAt(header, "VerProto") !== "DM/1.2") throw new Malformed("VerProto is not DM/1.2");
    const cred = find(header, "Cred");
    return {
      sessionId: field(header, "SessionID"),
      msgId: integer(header, "MsgID"),
      target: field(header, "Target", "LocURI"),
      source: field(header, "Source", "LocURI"),
      user: textAt(header, "Source", "LocName"),
      respUri: textAt(header, "RespURI"),
      credential: md5Value(cred, find(cred, "Data")),
      maxMsgSize: find(header, "Meta", "MaxMsgSize") && integer(header, "Meta", "MaxMsgSize"),
      statuses: childrenOf(body, "Status").map(decodeStatus),
      commands: childrenOf(body)
        .filter(({ name }) => name !== "Status" && name !== "Final")
        .map(decodeCommand),
      final: find(body, "Final") !== undefined,
    };
  });
}

/** One that is echoed to the peer, and so must be short and printable. */
function field(parent: Element, ...path: string[]): string {
  const text = requiredAt(parent, ...path);
  if (text.length > MAX_FIELD_LENGTH || /\p{Cc}/u.test(text))
    throw new Malformed(`${path.join("/")} is too long, or not text`);
  return text;
}

function integer(parent: Element, ...path: string[]): number {
  const text = requiredAt(parent, ...path);
  if (!/^\d{1,10}$/.test(text)) throw new Malformed(`${path.join("/")} is not a number`);
  return Number(text);
}

/** In WBXML a digest or a nonce may be bare octets. */
function md5Value(owner: Element | undefined, holder: Element | undefined): Buffer | undefined {
  const data = dataOf(holder);
  if (data === undefined || textAt(owner, "Meta", "Type") !== AUTH_MD5) return undefined;
  const bare = Buffer.isBuffer(data) && !/^[\w+/=\s]*$/.test(data.toString("latin1"));
  return bare ? data : Buffer.from(data.toString(), "base64");
}

function decodeStatus(status: Element): Status {
  const challenge = find(status, "Chal");
  return {
    id: field(status, "CmdID"),
    msgRef: integer(status, "MsgRef"),
    cmdRef: field(status, "CmdRef"),
    cmd: field(status, "Cmd"),
    code: integer(status, "Data"),
    targetRef: textAt(status, "TargetRef"),
    nextNonce: md5Value(challenge, find(challenge, "Meta", "NextNonce")),
  };
}

function decodeCommand(command: Element): Message["commands"][number] {
  const { name } = command;
  if (!/^\w{1,32}$/.test(name)) throw new Malformed("a command has no proper name");
  const [format, type] = [textAt(command, "Meta", "Format"), textAt(command, "Meta", "Type")];
  const isResults = find(command, "MsgRef") !== undefined;
  return {
    name,
    id: field(command, "CmdID"),
    code: name === "Alert" ? integer(command, "Data") : undefined,
    answers: isResults ? { msgRef: integer(command, "MsgRef"), cmdRef: field(command, "CmdRef") } : undefined,
    items: childrenOf(command, "Item").map((item) => {
      const data = find(item, "Data");
      const [inline] = childrenOf(data);
      return {
        target: textAt(item, "Target", "LocURI"),
        source: textAt(item, "Source", "LocURI"),
        format: textAt(item, "Meta", "Format") ?? format,
        type: textAt(item, "Meta", "Type") ?? type,
        data: inline?.name === "MgmtTree" ? encodeXml(inline) : dataOf(data),
      };
    }),
  };
}
