import { mkdtemp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fromHex } from "@wlancore/bytes";
import { writeCapture, type CapturedPacket } from "@wlancore/capture";
import * as diameter from "@wlancore/diameter";
import {
  APPLICATION,
  COMMAND,
  DICTIONARY,
  encodeMessage,
  redact,
  type AvpName,
  type Message,
} from "@wlancore/diameter";
import { expect, test } from "vitest";
import { message, sampleOf } from "../../libs/diameter/src/testing/samples.ts";
import { must } from "./peers/namespace.ts";

const FAULTS = "_ws.malformed || _ws.expert.severity >= warning || tcp.analysis.flags";

/** Where Wireshark does not use the standard's name. */
const wiresharkName = (name: string): string =>
  ({ "Acct-Multi-Session-Id": "Accounting-Multi-Session-Id", "Chargeable-User-Identity": "CUI" })[name] ??
  name.replace(/^SIP-/, "3GPP-SIP-");

function between(protocol: CapturedPacket["protocol"], port: number, octets: Buffer, back = false) {
  const [client, server] = [
    { address: "192.0.2.2", port: port + 10_000 },
    { address: "192.0.2.1", port },
  ];
  return { atMs: 1, protocol, from: back ? server : client, to: back ? client : server, octets };
}

const captured = (it: Message, bytes = encodeMessage(it)) => between("diameter", 43_868, bytes, !it.request);

/** Each message's full decoding. None may have a fault. */
async function decoded(packets: CapturedPacket[], filter = "diameter"): Promise<string[]> {
  const folder = await mkdtemp(join(tmpdir(), "wlancore-capture-"));
  const tshark = (...args: string[]) =>
    must("tshark", ["-n", "-r", join(folder, "signalling.pcapng"), ...args], {
      env: { ...process.env, WIRESHARK_CONFIG_DIR: folder },
    });
  try {
    for (const { name, content } of writeCapture({ packets, ikeKeys: [] }))
      await writeFile(join(folder, name), content);
    expect(
      await tshark("-Y", FAULTS, "-T", "fields", "-e", "diameter.avp.code", "-e", "_ws.expert.message"),
    ).toBe("");
    const frames = (await tshark("-Y", filter, "-V")).split(/^Frame \d+:/m).slice(1);
    expect(frames).toHaveLength(packets.length);
    return frames;
  } finally {
    await rm(folder, { recursive: true });
  }
}

test("tshark knows every AVP by its name, and reads the value that we wrote", async () => {
  const names = Object.keys(DICTIONARY) as AvpName[];
  // Wireshark takes nothing under 36 octets for Diameter.
  const origin = diameter.rawAvp("Origin-Host", "aaa.example.org");
  const frames = await decoded(
    names.map((name, id) =>
      captured(
        message({ other: [diameter.rawAvp(name, sampleOf(name)), origin] }, { hopByHop: id, endToEnd: id }),
      ),
    ),
  );
  names.forEach((name, index) => {
    const { code, type } = DICTIONARY[name];
    const [line = ""] = /AVP: .*/.exec(frames[index]) ?? [];
    expect.soft(line).toContain(`AVP: ${wiresharkName(name)}(${code})`);
    expect.soft(frames[index]).not.toMatch(/AVP: Unknown/);
    const value = sampleOf(name);
    if (typeof value === "string" || typeof value === "number" || typeof value === "bigint") {
      expect.soft(line).toMatch(new RegExp(`val=(.*\\()?${value}\\)?$`));
    }
    if (type === "address") expect.soft(line).toContain("val=192.0.2.7");
    if (type === "time") expect.soft(line).toContain("val=Mar  1, 2040 12:00:00");
  });
});

test("tshark knows every command and application, and pairs each answer with its request", async () => {
  const { base, swx, wx, swm, sta, s6b, eap, nasreq, accounting } = APPLICATION;
  const cases: [keyof typeof COMMAND, string, number[]][] = [
    ["CER", "Capabilities-Exchange", [base]],
    ["DWR", "Device-Watchdog", [base]],
    ["DPR", "Disconnect-Peer", [base]],
    ["ACR", "Accounting", [accounting]],
    ["DER", "Diameter-EAP", [swm, sta, eap]],
    ["AAR", "AA", [swm, s6b, nasreq]],
    ["RAR", "Re-Auth", [swm]],
    ["ASR", "Abort-Session", [sta]],
    ["STR", "Session-Termination", [s6b]],
    ["MAR", "Multimedia-Auth", [swx, wx]],
    ["SAR", "Server-Assignment", [swx]],
    ["RTR", "Registration-Termination", [swx]],
    ["PPR", "Push-Profile", [swx]],
  ];
  expect(cases.map(([name]) => name).sort()).toEqual(Object.keys(COMMAND).sort());
  const origin = { host: "aaa.example.org", realm: "example.org" };
  const each = cases.flatMap(([name, title, ids]) =>
    ids.map((application) => ({ command: COMMAND[name], application, title })),
  );
  const frames = await decoded(
    each.flatMap(({ command, application }, id) => {
      const avps = diameter.requestAvps(origin, { application, command, avps: { "Session-Id": `s;${id}` } });
      const request = message(avps, { command, application, hopByHop: id, endToEnd: id });
      return [captured(request), captured(diameter.answerTo(request, origin, diameter.experimental(5450)))];
    }),
  );
  const titles = {
    [swx]: "SWx",
    [wx]: "Wx",
    [swm]: "SWm",
    [sta]: "STa",
    [s6b]: "S6b",
    [eap]: "EAP",
    [nasreq]: "NASREQ",
    [accounting]: "Accounting",
    [base]: "Common",
  };
  each.forEach(({ command, application, title }, index) => {
    const answer = frames[2 * index + 1];
    expect(answer).toContain(`Command Code: ${title} (${command})`);
    expect(answer).toMatch(new RegExp(`ApplicationId: .*${titles[application]}\\b.*\\(${application}\\)`));
    expect(answer).toMatch(
      /DIAMETER_ERROR_USER_NO_NON_3GPP_SUBSCRIPTION[^]*Request In: \d+|Request In: \d+[^]*USER_NO_NON_3GPP_SUBSCRIPTION/,
    );
  });
});

test("our constants are those of Wireshark's dictionaries", async () => {
  const folder = "/usr/share/wireshark/diameter";
  const files = (await readdir(folder)).filter((it) => /^(dictionary|TGPP|chargecontrol)\.xml$/.test(it));
  const xml = (await Promise.all(files.map((it) => readFile(join(folder, it), "utf8")))).join("");
  const letters = (text: string) => text.toLowerCase().replace(/[^a-z0-9]/g, "");
  const tables = {
    "Result-Code": diameter.RESULT,
    "Experimental-Result-Code": diameter.EXPERIMENTAL,
    "Accounting-Record-Type": diameter.ACCOUNTING_RECORD_TYPE,
    "Auth-Request-Type": diameter.AUTH_REQUEST_TYPE,
    "Auth-Session-State": diameter.AUTH_SESSION_STATE,
    "Disconnect-Cause": diameter.DISCONNECT_CAUSE,
    "Re-Auth-Request-Type": diameter.RE_AUTH_REQUEST_TYPE,
    "Redirect-Host-Usage": diameter.REDIRECT_HOST_USAGE,
    "Termination-Cause": diameter.TERMINATION_CAUSE,
    "Subscription-Id-Type": diameter.SUBSCRIPTION_ID_TYPE,
    "AN-Trusted": diameter.AN_TRUSTED,
    "Non-3GPP-IP-Access": diameter.ACCESS,
    "Authentication-Method": diameter.AUTHENTICATION_METHOD,
    "PDN-GW-Allocation-Type": diameter.PDN_GW_ALLOCATION_TYPE,
    "PDN-Type": diameter.PDN_TYPE,
    "RAT-Type": diameter.RAT_TYPE,
    "Reason-Code": diameter.REASON_CODE,
    "Server-Assignment-Type": diameter.SERVER_ASSIGNMENT_TYPE,
    "VPLMN-Dynamic-Address-Allowed": diameter.VPLMN_DYNAMIC_ADDRESS,
  };
  for (const [avp, table] of Object.entries(tables)) {
    // Wireshark misnames Redirect-Host-Usage 0.
    const [definition] = new RegExp(`<avp name="${avp}"[^]*?</avp>`).exec(
      xml.replace("Don't Care", "DONT_CACHE"),
    )!;
    for (const [key, code] of Object.entries(table)) {
      const names = [...definition.matchAll(new RegExp(`name="([^"]*)"\\s+code="${code}"`, "g"))];
      expect.soft(names.map(([, name]) => letters(name)).join(), `${avp} ${code}`).toContain(letters(key));
    }
  }
});

test("a redacted vector still decodes, without its keys", async () => {
  const [open, key] = [Buffer.alloc(32, 0x11), Buffer.alloc(16, 0xee)];
  const item = {
    "SIP-Authenticate": open,
    "SIP-Authorization": key,
    "Confidentiality-Key": key,
    "Integrity-Key": key,
  };
  const answer = message({ "SIP-Auth-Data-Item": [item] }, { request: false });
  const [frame] = await decoded([captured(answer, redact(encodeMessage(answer)))]);
  expect(frame).toContain(`Confidentiality-Key: ${"00".repeat(16)}`);
  expect(frame).toContain("1111111111");
  expect(frame).not.toContain("eeee");
});

test.each([
  [4222, 2123, 5436],
  [44_222, 42_123, 45_436],
])("tshark reads GSUP, GTPv2-C and PMIPv6 on the ports %i, %i and %i", async (gsup, gtp, pmip) => {
  const sendAuthInfo = (type: string) => fromHex(`000cee05${type}010800010100000000f1`);
  const frames = await decoded(
    [
      between("gsup", gsup, sendAuthInfo("08")),
      between("gsup", gsup, sendAuthInfo("0a"), true),
      between("gsup", gsup, sendAuthInfo("08")),
      between("gtp", gtp, fromHex("40010009000001000300010007")),
      between("pmip", pmip, fromHex("3b010500000000078200001001020000")),
    ],
    "gsup || gtpv2 || mipv6",
  );
  const request = /SendAuthInfo Request[^]*IMSI: 001010000000001/;
  const expected = [
    request,
    /SendAuthInfo Result/,
    request,
    /Echo Request/,
    /Binding Update[^]*Sequence number: 7/,
  ];
  expect(frames).toEqual(expected.map((it) => expect.stringMatching(it)));
});
