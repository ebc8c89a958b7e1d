// Covers: oma-dm, andsf
import * as andsf from "@wlancore/andsf";
import { concat, decoding } from "@wlancore/bytes";
import * as dm from "@wlancore/oma-dm";
import { MAX_DEPTH, MAX_DOCUMENT_OCTETS, type Element } from "../../../libs/oma-dm/src/element.ts";
import { decodeWbxml, encodeWbxml } from "../../../libs/oma-dm/src/wbxml.ts";
import { decodeXml } from "../../../libs/oma-dm/src/xml.ts";
import { LOCATION, POLICIES, usePolicies } from "../policies.ts";
import {
  check,
  once,
  repeated,
  times,
  valueOf,
  type Dimension,
  type Family,
  type Target,
} from "../target.ts";

const SERVER = "andsf.example";
const KEY = Buffer.alloc(16, 1);
const ACCOUNT = { user: "user", password: "one", nonce: KEY, serverPassword: "two", serverNonce: KEY };
const LARGEST = 65_536;
const PLACE = { serverId: SERVER, plmn: "00101", root: "./ANDSF" };

function newEnds(encoding: dm.Encoding) {
  const tree = andsf.deviceTree(SERVER, "IMEI:490154203237518");
  const alerts = andsf.alertsOf({ location: LOCATION, technologies: ["wlan"], pushPort: 2948, version: "1" });
  const common = { serverId: SERVER, maxMsgSize: LARGEST };
  return {
    tree,
    client: new dm.ClientSession({
      ...common,
      url: "https://a",
      tree,
      alerts,
      account: ACCOUNT,
      random: Buffer.alloc,
    }),
    server: new dm.ServerSession({ ...common, encoding, respUri: "https://a/1" }),
  };
}

/** The first three messages of an honest pull. */
function pull(encoding: dm.Encoding, commands = andsf.commandsFor(POLICIES, PLACE)): Buffer[] {
  const { client, server } = newEnds(encoding);
  const first = client.start();
  const second = valueOf(server.accept(first, commands, ACCOUNT));
  return [first, second, valueOf(client.receive(second))!].map((message) =>
    dm.encodeMessage(message, encoding),
  );
}

/** Gives a message to both ends, as the first and as a later one. What they answer must be fit to send. */
function take(encoding: dm.Encoding, input: Buffer): boolean {
  const decoded = dm.decodeMessage(input, encoding);
  if (!decoded.ok) return false;
  const [message, { client, server, tree }] = [decoded.value, newEnds(encoding)];
  dm.summarize(message);
  const opening = dm.openingOf(message);
  if (opening) andsf.readAlerts(opening.alerts);
  const first = client.start();
  const fromClient = client.receive(message);
  const accepted = server.accept(
    opening ? message : first,
    [{ name: "Get", items: [{ target: "." }] }],
    ACCOUNT,
  );
  for (const reply of [fromClient, accepted, server.receive(message)])
    if (reply.ok && reply.value) dm.encodeMessage(reply.value, encoding);
  const policies = andsf.fromTree(tree);
  if (policies.ok) usePolicies(policies.value);
  return true;
}

function messageTarget(encoding: dm.Encoding): Target {
  const others = ["Get", "Replace", "Delete", "Exec"].map((name) => ({
    name,
    items: [{ target: "./ANDSF/Ext?prop=ACL", data: "Get=*" }],
  }));
  return {
    largest: LARGEST,
    seeds: () => [...pull(encoding), ...pull(encoding, others).slice(1)],
    run: (input) => take(encoding, input),
  };
}

/** What a device holds after a pull. */
const provisioned = once(() => {
  const { tree } = newEnds("xml");
  for (const { name, items } of andsf.commandsFor(POLICIES, PLACE))
    for (const item of items) dm.execute(tree, SERVER, name, item);
  check(valueOf(andsf.fromTree(tree)).policies.length > 0, "the device gets the policies");
  return tree;
});

export const targets: Family["targets"] = {
  syncml: messageTarget("xml"),
  wbxml: messageTarget("wbxml"),
  tnds: {
    largest: LARGEST,
    seeds: () =>
      andsf
        .alertsOf({ location: LOCATION, pushPort: 1 })
        .flatMap(({ data }) => (data ? Buffer.from(data) : [])),
    run: (data) =>
      andsf.readAlerts(andsf.alertsOf({ location: LOCATION }).map((item) => ({ ...item, data }))),
  },
  // A line for each node, which takes the mutants past the XML.
  "management-object": {
    seeds() {
      const items = dm.itemsOf("./ANDSF", dm.nodeAt(provisioned(), "ANDSF")!);
      return [
        Buffer.from(items.map(({ target, format, data = "" }) => `${target} ${format} ${data}\n`).join("")),
      ];
    },
    run(input) {
      const tree = andsf.deviceTree(SERVER, "device");
      for (const [target, format, data] of input
        .toString()
        .split("\n")
        .map((line) => line.split(" ")))
        dm.execute(tree, SERVER, "Add", { target, format, data });
      const policies = andsf.fromTree(tree);
      if (policies.ok) usePolicies(policies.value);
    },
  },
  notification: {
    seeds: () => [dm.encodeNotification({ serverId: SERVER, sessionId: 7 }, KEY)],
    run: (input) => dm.decodeNotification(input, KEY),
  },
};

function decodes(decode: (input: Buffer) => Element): Dimension["accepts"] {
  return (input) => decoding("malformed", () => decode(input)).ok;
}

function nestedWbxml(depth: number): Buffer {
  const one = encodeWbxml({ name: "Item", content: "x" });
  const [header, tag, rest] = [one.subarray(0, -5), one.subarray(-5, -4), one.subarray(-4)];
  return concat(header, repeated(tag, depth), rest, Buffer.alloc(depth - 1, 1));
}

const ofCommands = (encoding: dm.Encoding): Dimension => ({
  usual: 20,
  make: (n) =>
    pull(
      encoding,
      times(n, () => ({ name: "Get", items: [{ target: "./DevInfo/Man" }] })),
    )[1],
  accepts: (input) => take(encoding, input),
});

export const dimensions: Family["dimensions"] = {
  "commands in a SyncML message in XML": ofCommands("xml"),
  "commands in a SyncML message in WBXML": ofCommands("wbxml"),
  "levels of XML": {
    // The XML library counts an element's ancestors.
    most: MAX_DEPTH + 1,
    far: 100_000,
    make: (n) => Buffer.from(`${"<a>".repeat(n)}x${"</a>".repeat(n)}`),
    accepts: decodes(decodeXml),
  },
  "levels of WBXML": { most: MAX_DEPTH, far: 400_000, make: nestedWbxml, accepts: decodes(decodeWbxml) },
  "octets of XML": {
    most: MAX_DOCUMENT_OCTETS,
    large: true,
    make: (n) => Buffer.from("<a>x</a>".padEnd(n)),
    accepts: decodes(decodeXml),
  },
  "octets of WBXML": {
    most: MAX_DOCUMENT_OCTETS,
    large: true,
    make: (n) => encodeWbxml({ name: "Item", content: "x".repeat(n) }),
    accepts: decodes(decodeWbxml),
  },
};
