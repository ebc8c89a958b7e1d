import { createSocket } from "node:dgram";
import { once } from "node:events";
import { encodeEap, EAP_TYPE } from "@wlancore/eap";
import { alternativeNai, encodeNetworkList } from "@wlancore/identity";
import * as radius from "@wlancore/radius";
import { Attr, attribute, Code, ErrorCause, find } from "@wlancore/radius";
import { expect, onTestFinished, test } from "vitest";
import { until } from "#test/wait.ts";
import { AccessPoint, Device, type OrderReport } from "../index.ts";
import { akaResponder, CARD, radiusServer, random, SECRET, valueOf } from "../testing/aaa.ts";

const GRANT = [
  attribute(Attr.Class, Buffer.of(0, 0xff)),
  attribute(Attr.SessionTimeout, 60),
  attribute(Attr.FilterId, "guests"),
  ...radius.vlanAttributes(7),
];

test("a device is admitted under a decorated NAI, and accounted for", async () => {
  const { options, requests } = await radiusServer(akaResponder(GRANT));
  const session = valueOf(
    await new Device(CARD).authenticate({ ...options, ssid: "lab", visited: "visited.example" }),
  );
  expect(session).toMatchObject({
    method: "aka",
    identity: "wlan.mnc001.mcc001.3gppnetwork.org!0001010000000001@visited.example",
    authorization: { sessionTimeoutSeconds: 60, filterIds: ["guests"], vlan: 7 },
  });
  expect(find(requests[0], Attr.CallingStationId)).toBe("02-00-00-00-00-01");
  expect(radius.parseStationId(find(requests[0], Attr.CalledStationId)).ssid).toBe("lab");

  const usage = { inputOctets: 2n ** 33n, outputOctets: 5n };
  valueOf(await session.startAccounting());
  valueOf(await session.updateAccounting());
  valueOf(await session.stopAccounting(usage));
  const records = requests.slice(-3);
  expect(records.map((record) => find(record, Attr.AcctStatusType))).toEqual([1, 3, 2]);
  expect([find(records[2], Attr.Class), radius.findUsage(records[2])]).toEqual([Buffer.of(0, 0xff), usage]);
});

test("MPPE keys that are not the MSK are refused", async () => {
  const { options } = await radiusServer(akaResponder([], () => random(64)));
  expect(await new Device(CARD).authenticate(options)).toMatchObject({ cause: "wrong-mppe-keys" });
});

test("the card's refusal is the cause, not the server's", async () => {
  const { options } = await radiusServer(akaResponder());
  const device = new Device({ ...CARD, credentials: { ...CARD.credentials, k: random(16) } });
  expect(await device.authenticate(options)).toMatchObject({ cause: "autn-rejected" });
});

test("an Access-Accept without authentication is not believed", async () => {
  const attributes = radius.eapAttributes(encodeEap({ code: "success", identifier: 0 }));
  const { options } = await radiusServer(() => ({ code: Code.AccessAccept, attributes }));
  expect(await new Device(CARD).authenticate(options)).toMatchObject({ cause: "unexpected-eap" });
});

const offer = encodeEap({
  code: "request",
  identifier: 1,
  type: EAP_TYPE.identity,
  data: encodeNetworkList(["a.example"]),
});
const OFFER = {
  code: Code.AccessChallenge,
  attributes: [...radius.eapAttributes(offer), attribute(Attr.State, offer)],
};

test("a refusal has the networks offered and the Reply-Message", async () => {
  const reject = { code: Code.AccessReject, attributes: [attribute(Attr.ReplyMessage, "no")] };
  const { options } = await radiusServer((request) => (find(request, Attr.State) ? reject : OFFER));
  expect(await new Device(CARD).authenticate({ ...options, outerIdentity: alternativeNai() })).toMatchObject({
    cause: "access-rejected",
    identity: alternativeNai(),
    networks: ["a.example"],
    replyMessage: "no",
  });
});

test("a conversation that goes round in circles is ended", async () => {
  const { options } = await radiusServer(() => OFFER);
  expect(await new Device(CARD).authenticate(options)).toMatchObject({ cause: "too-many-eap-rounds" });
});

async function associated() {
  const { options, requests } = await radiusServer(akaResponder(GRANT));
  const accessPoint = new AccessPoint(options);
  const reports: Parameters<OrderReport>[0][] = [];
  const { address, port } = valueOf(
    await accessPoint.listen({ address: "127.0.0.1", port: 0 }, (it) => reports.push(it)),
  );
  const device = new Device(CARD);
  const session = valueOf(await device.authenticate({ accessPoint }));
  const socket = createSocket("udp4");
  onTestFinished(() => {
    socket.close();
    accessPoint.close();
  });
  const send = (code: number, attributes: radius.Attribute[], secret = SECRET) =>
    socket.send(valueOf(radius.signRequest({ code, attributes }, 1, secret, random)).datagram, port, address);
  const order = async (code: number, ...attributes: radius.Attribute[]) => {
    send(code, attributes);
    return valueOf(radius.decodePacket((await once(socket, "message"))[0]));
  };
  const id = attribute(Attr.AcctSessionId, session.association.id);
  return { accessPoint, device, session, id, order, send, reports, requests };
}

test("CoA changes what it names, also after a re-authentication", async () => {
  const { accessPoint, device, id, order } = await associated();
  const session = valueOf(await device.authenticate({ accessPoint }));
  expect((await order(Code.CoaRequest, id, attribute(Attr.FilterId, "staff"))).code).toBe(Code.CoaAck);
  expect(session.authorization).toMatchObject({ filterIds: ["staff"], vlan: 7 });
});

test("Disconnect ends the session and its accounting, and its repeat gets the same answer", async () => {
  const { accessPoint, session, id, order, reports, requests } = await associated();
  await session.startAccounting();
  const answers = [await order(Code.DisconnectRequest, id), await order(Code.DisconnectRequest, id)];
  expect(answers.map(({ code }) => code)).toEqual([Code.DisconnectAck, Code.DisconnectAck]);
  expect(reports).toMatchObject([{ value: { kind: "disconnect", sessions: [session] } }]);
  expect(accessPoint.sessions).toEqual([]);
  const cause = await until("the stop", () =>
    requests.map((it) => find(it, Attr.AcctTerminateCause)).find(Boolean),
  );
  expect(cause).toBe(radius.AcctTerminateCause.AdminReset);
});

test("an order that does not fit, or does not verify, changes nothing", async () => {
  const { accessPoint, session, id, order, send, reports } = await associated();
  send(Code.DisconnectRequest, [id], "other");
  send(Code.DisconnectRequest, [id, attribute(Attr.EventTimestamp, Math.floor(Date.now() / 1000) - 3600)]);
  for (const [errorCause, ...attributes] of [
    [ErrorCause.MissingAttribute],
    [ErrorCause.SessionContextNotFound, id, attribute(Attr.CallingStationId, "02-00-00-00-00-02")],
    [ErrorCause.NasIdentificationMismatch, id, attribute(Attr.NasIdentifier, "other")],
  ] as const) {
    const answer = await order(Code.DisconnectRequest, ...attributes);
    expect([answer.code, find(answer, Attr.ErrorCause)]).toEqual([Code.DisconnectNak, errorCause]);
  }
  expect(reports.slice(0, 2)).toMatchObject([{ cause: "radius-wrong-secret" }, { cause: "radius-replayed" }]);
  expect(accessPoint.sessions).toEqual([session]);
});
