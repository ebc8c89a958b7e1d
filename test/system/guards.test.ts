// No one gets in wrongly: each refusal of SECURITY.md that takes a running core, beside its success.
import { randomBytes } from "node:crypto";
import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request, type IncomingMessage } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { Client, credentials, Metadata, status, type ServiceDefinition } from "@grpc/grpc-js";
import type { Cause } from "@wlancore/causes";
import { EAP_TYPE, encodeEap, type Supplicant, type SupplicantOutput } from "@wlancore/eap";
import { peek, type ChildSa } from "@wlancore/ike";
import { addressOf, buildEcho, familyOf } from "@wlancore/ip";
import { protos } from "@wlancore/protos";
import * as radius from "@wlancore/radius";
import { createProtection } from "@wlancore/transforms";
import { Device, type Tunnel } from "@wlancore/ue";
import dns from "dns-packet";
import { connect } from "nats";
import pg from "pg";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { newCard, type Card } from "#test/lab.ts";
import { deviceOf, hostAndPort, must, useLab } from "#test/local-lab.ts";
import { exchange, freeUdpPort, relay, udpSocket } from "#test/udp.ts";
import { until } from "#test/wait.ts";
import { addMarker, OutboundSa, protectInPlace, stripMarker } from "../../libs/esp/src/index.ts";
import { decodePlain, encodePlain } from "../../libs/ike/src/codec/message.ts";
import { PROTOCOL } from "../../libs/ike/src/codec/proposals.ts";

const { Attr, attribute, Code } = radius;
const HOME = { realm: "home.example", secret: "home's secret" };
const PARTNER = { realm: "partner.example", secret: "partner's secret" };
const ACCESS_POINT_SECRET = "access point's secret";

const [homeServer, accessPoint] = [createSocket("udp4"), createSocket("udp4")];
const proxy = { host: "127.0.0.1", port: 0 };
const lab = useLab(async () => {
  await Promise.all([homeServer, accessPoint].map((each) => once(each.bind(0, "127.0.0.1"), "listening")));
  proxy.port = await freeUdpPort();
  const client = {
    address: "127.0.0.1",
    secret: ACCESS_POINT_SECRET,
    disconnectPort: accessPoint.address().port,
  };
  const servers = [
    { ...HOME, server: `127.0.0.1:${homeServer.address().port}` },
    { ...PARTNER, server: "127.0.0.1:9" },
  ];
  return { config: { aaa: { radius: { clients: [client], proxy: servers, disconnectPort: proxy.port } } } };
});
afterAll(() => [homeServer, accessPoint].forEach((each) => each.close()));

/** The sum of a metric's series that have this label. */
async function metric(process: string, name: string, label = ""): Promise<number> {
  return (await lab.metrics(process))
    .split("\n")
    .filter((line) => line.split(/[{ ]/)[0] === `wlancore_${name}` && line.includes(label))
    .reduce((sum, line) => sum + Number(line.split(" ").at(-1)), 0);
}

/** What anyone can send by the million is only counted, not logged. */
async function counted<T>(process: string, name: string, cause: string, act: () => T): Promise<Awaited<T>> {
  const count = (): Promise<number> => metric(process, `${name}_total`, `="${cause}"`);
  const before = await count();
  const result = await act();
  await until(`${cause} in the metrics of ${process}`, async () => (await count()) > before);
  return result;
}

async function refused<T>(process: string, cause: Cause, act: () => T): Promise<Awaited<T>> {
  const log = (): string => readFileSync(join(lab.state, "logs", `${process}.log`), "utf8");
  const before = log().length;
  const result = await counted(process, "flows", cause, act);
  await until(`${cause} in the log of ${process}`, () => log().includes(`"cause":"${cause}"`, before));
  return result;
}

async function expectNoTunnel(cause: Cause, device: Device, options: object = {}): Promise<void> {
  expect((await refused("epdg", cause, () => lab.tryAttach(device, options))).ok).toBe(false);
  await until("no session", async () => (await lab.sessions(device)).length === 0);
}

describe("one subscriber's IDi with another's EAP identity", () => {
  async function attachedOnce(): Promise<Device> {
    const device = deviceOf(await lab.subscriber());
    await (await lab.attach(device)).detach();
    return device;
  }
  /** The tag is not protected, and aaa has no context under this name. */
  const retagged = ({ memory: { fast, pseudonym } }: Device): string =>
    fast!.reauthId[0] + pseudonym!.username.slice(1);

  test.each<[string, Cause, (victim: Device) => object]>([
    ["its IMSI", "autn-rejected", ({ imsi }) => ({ outerIdentity: `0${imsi}` })],
    ["its pseudonym", "autn-rejected", ({ memory }) => ({ outerIdentity: memory.pseudonym!.username })],
    [
      "its re-authentication identity",
      "client-error",
      ({ memory }) => ({ outerIdentity: memory.fast!.reauthId }),
    ],
    [
      "its re-authentication identity, and another method",
      "identity-mismatch",
      ({ memory }) => ({ outerIdentity: memory.fast!.reauthId, method: "aka-prime" }),
    ],
    [
      "its pseudonym, as a re-authentication identity",
      "identity-mismatch",
      (victim) => ({ outerIdentity: retagged(victim) }),
    ],
  ])("%s: %s, and it costs the victim nothing", async (_, cause, posingAs) => {
    const victim = await attachedOnce();
    await expectNoTunnel(cause, deviceOf(await lab.subscriber()), posingAs(victim));
    expect((await lab.attach(victim)).fast).toBe(true);
  });

  test("a device's own unknown re-authentication identity leads to a full authentication", async () => {
    const device = await attachedOnce();
    expect((await lab.attach(device, { outerIdentity: retagged(device), fast: false })).fast).toBe(false);
  });

  test("on Wi-Fi the first identity counts for nothing: the session is of the subscriber who was proved", async () => {
    const [victim, card] = [await lab.subscriber(), await lab.subscriber()];
    must(await deviceOf(card).authenticate({ ...lab.radius(), outerIdentity: `0${victim.imsi}` }));
    expect([(await lab.sessions(victim)).length, (await lab.sessions(card)).length]).toEqual([0, 1]);
  });
});

describe("a device with a good card", () => {
  class Cheat extends Device {
    constructor(
      card: Card,
      private readonly change: (output: SupplicantOutput) => SupplicantOutput,
    ) {
      const [k, opc] = [card.k, card.opc].map((key) => Buffer.from(key, "hex"));
      super({ imsi: card.imsi, credentials: { algorithm: "milenage", k, opc } });
    }

    protected override supplicant(...args: Parameters<Device["supplicant"]>): Supplicant {
      const honest = super.supplicant(...args);
      return { handle: async (packet) => this.change(await honest.handle(packet)) };
    }
  }

  test.each<[string, Cause, Cheat["change"]]>([
    [
      "answers the challenge with EAP-Success",
      "malformed-ike-message",
      (output) =>
        output.kind === "send" && output.packet[4] === EAP_TYPE.aka
          ? { kind: "send", packet: encodeEap({ code: "success", identifier: output.packet[1] }) }
          : output,
    ],
    [
      "makes its AUTH from another key than the MSK",
      "wrong-auth-payload",
      (output) => (output.kind === "accepted" ? { ...output, msk: randomBytes(64) } : output),
    ],
  ])("that %s gets %s", async (_, cause, change) => {
    const card = await lab.subscriber();
    await expectNoTunnel(cause, new Cheat(card, change));
    await lab.attach(new Cheat(card, (output) => output));
  });
});

describe("on the gateway's port", () => {
  const SANDBOX = "198.18.0.1";
  /** In the IKE header. The flags and the message ID lie between them. */
  const [EXCHANGE_AT, LENGTH_AT] = [18, 24];
  const gateway = (): { host: string; port: number } => hostAndPort(lab.status.endpoints.natt);
  const isIke = (datagram: Buffer): boolean => datagram.length > 4 && datagram.readUInt32BE() === 0;
  const send = (socket: Socket, datagram: Buffer): void =>
    socket.send(datagram, gateway().port, gateway().host);

  async function tapped() {
    const tap = await relay(gateway);
    return { tap, tunnel: await lab.attach(await lab.subscriber(), { gateway: tap }) };
  }

  /** What the device's own packet path would refuse to send. */
  function echoInEsp(
    { spiOut, suite, keysOut }: ChildSa,
    sequence: number,
    from: string,
    to: string,
  ): Buffer {
    const [source, destination] = [from, to].map(addressOf);
    const inner = buildEcho({ source, destination, kind: "request", id: 1, sequence, data: Buffer.alloc(8) });
    const sa = new OutboundSa(
      spiOut,
      suite,
      (buffer, at, length) => randomBytes(length).copy(buffer, at),
      sequence,
    );
    const packet = Buffer.alloc(sa.sealedLength(inner.length));
    packet.set(inner, sa.innerOffset);
    sa.frame(packet, 0, inner.length, familyOf(source));
    protectInPlace(createProtection(suite, keysOut), packet, suite.esn ? 0 : undefined);
    return packet;
  }

  const received = async (tunnel: Tunnel): Promise<number> => (await tunnel.traffic()).packetsIn;

  test.each(["ipv4", "ipv6"] as const)("a spoofed inner source is dropped (%s)", async (family) => {
    const [{ tap, tunnel }, victim] = [await tapped(), await lab.attach(await lab.subscriber())];
    const { apns } = await lab.api("GET", "/network");
    const host: string = apns[0].gatewayAddresses.find(
      (each: string) => each.includes(":") === (family === "ipv6"),
    );
    const from = (source: string, sequence: number): void =>
      send(tap.socket, echoInEsp(tunnel.childSas[0], sequence, source, host));

    const nobodys = { ipv4: "192.0.2.1", ipv6: "2001:db8::1" }[family];
    for (const [i, source] of [victim[family]!, nobodys, host].entries())
      await counted("epdg", "packets_dropped", "wrong-inner-address", () => from(source, i));
    from(tunnel[family]!, 3);
    await until("the answer to its own address", () => received(tunnel));
    expect([await received(tunnel), await received(victim)]).toEqual([1, 0]);
  });

  test("replayed or altered ESP is dropped, and does not draw the tunnel to its sender", async () => {
    const [{ tap, tunnel }, elsewhere] = [await tapped(), await udpSocket()];
    must(await tunnel.ping(SANDBOX));
    const [before, captured] = [
      await received(tunnel),
      tap.requests.findLast((each) => each.length > 1 && !isIke(each))!,
    ];
    for (const socket of [tap.socket, elsewhere])
      await counted("epdg", "packets_dropped", "replayed-esp", () => send(socket, captured));
    const renumbered = Buffer.from(captured).fill(0x7f, 4, 5);
    await counted("epdg", "packets_dropped", "bad-esp-icv", () => send(elsewhere, renumbered));
    expect(await received(tunnel)).toBe(before);
    must(await tunnel.ping(SANDBOX));
  });

  test("until the last AUTH there is no child SA, even after EAP-Success, and ESP is dropped", async () => {
    const card = await lab.subscriber();
    const other = await lab.attach(await lab.subscriber());
    const [child] = other.childSas;
    await other.detach();
    await until("no child SA", async () => (await metric("epdg", "child_sas")) === 0);

    const auth = { held: false, passes: false };
    const tap = await relay((_, datagram) => {
      const last = isIke(datagram) && must(peek(stripMarker(datagram))).messageId === 3;
      auth.held ||= last;
      return last && !auth.passes ? undefined : gateway();
    });
    const attaching = lab.attach(card, { gateway: tap });
    await until("the last AUTH", () => auth.held);
    expect(await metric("epdg", "child_sas")).toBe(0);
    await counted("epdg", "packets_dropped", "unknown-spi", () =>
      send(tap.socket, echoInEsp(child, 0, other.ipv4!, SANDBOX)),
    );

    auth.passes = true;
    must(await (await attaching).ping(SANDBOX));
    expect(await metric("epdg", "child_sas")).toBe(1);
  });

  test("replayed IKE, a forged Delete and an invalid Diffie-Hellman value are dropped, and the tunnel stays", async () => {
    const [{ tap, tunnel }, elsewhere] = [await tapped(), await udpSocket()];
    const messages = tap.requests.filter(isIke).map(stripMarker);
    const [init, last] = [messages[0], messages.at(-1)!];
    const dropped = (cause: Cause, message: Buffer): Promise<void> =>
      counted("epdg", "ike_dropped", cause, () => send(elsewhere, addMarker(message)));

    await dropped(
      "unexpected-message-id",
      messages.find((each) => must(peek(each)).messageId === 1)!,
    );
    const next = { ...must(peek(last)), exchange: "INFORMATIONAL", messageId: 4 } as const;
    const plain = encodePlain(next, [{ kind: "D", protocol: PROTOCOL.IKE, spis: [] }]);
    await dropped("malformed-ike-message", plain);
    const relabelled = Buffer.from(last);
    plain.copy(relabelled, EXCHANGE_AT, EXCHANGE_AT, LENGTH_AT);
    await dropped("ike-integrity-check-failed", relabelled);
    const zeroed = must(decodePlain(init)).map((each) =>
      each.kind === "KE" ? { ...each, data: Buffer.alloc(each.data.length) } : each,
    );
    await dropped("invalid-ke-value", encodePlain(must(peek(init)), zeroed));

    must(await tunnel.ping(SANDBOX));
    must(await tunnel.rekeyChildSa());
  });
});

test("the proxy passes a Disconnect on only from the session's home server, and only once", async () => {
  const answering = (
    socket: Socket,
    secret: string,
    answer: (asked: radius.Packet) => radius.Message,
  ): void =>
    void socket.on("message", (datagram, from) => {
      const asked = must(radius.verifyRequest(must(radius.decodePacket(datagram)), secret));
      socket.send(must(radius.signResponse(answer(asked), asked, secret)), from.port, from.address);
    });
  const orders = new Set<string>();
  answering(homeServer, HOME.secret, (asked) => ({
    code: Code.AccessAccept,
    attributes: radius.hideMppeKeys(radius.mppeKeysOf(randomBytes(64)), asked, HOME.secret, randomBytes),
  }));
  answering(accessPoint, ACCESS_POINT_SECRET, ({ authenticator }) => {
    orders.add(authenticator.toString("hex"));
    return { code: Code.DisconnectAck, attributes: [] };
  });

  const name = `roamer@${HOME.realm}`;
  const session = [attribute(Attr.UserName, name), attribute(Attr.CallingStationId, "02-00-00-00-00-01")];
  const signed = (code: number, more: radius.Attribute[], secret: string): Buffer =>
    must(radius.signRequest({ code, attributes: [...session, ...more] }, 1, secret, randomBytes)).datagram;
  const disconnect = (secret: string, ageSeconds = 0): Buffer =>
    signed(
      Code.DisconnectRequest,
      [attribute(Attr.EventTimestamp, Math.floor(Date.now() / 1000) - ageSeconds)],
      secret,
    );
  const identity = encodeEap({
    code: "response",
    identifier: 0,
    type: EAP_TYPE.identity,
    data: Buffer.from(name),
  });
  const socket = await udpSocket();
  const access = signed(Code.AccessRequest, radius.eapAttributes(identity), ACCESS_POINT_SECRET);
  expect((await exchange(socket, lab.radius().server, access))[0]).toBe(Code.AccessAccept);

  const forgeries: [Cause, Socket, Buffer][] = [
    ["radius-wrong-secret", socket, disconnect("a guess")],
    ["radius-wrong-secret", socket, disconnect(ACCESS_POINT_SECRET)],
    ["radius-unknown-client", await udpSocket("127.0.0.2"), disconnect(HOME.secret)],
    ["radius-replayed", socket, disconnect(HOME.secret, 400)],
  ];
  for (const [cause, from, datagram] of forgeries)
    await refused("aaa", cause, () => from.send(datagram, proxy.port, proxy.host));
  const [code] = await refused("aaa", "not-found", () => exchange(socket, proxy, disconnect(PARTNER.secret)));
  expect([code, orders.size]).toEqual([Code.DisconnectNak, 0]);

  const genuine = disconnect(HOME.secret);
  for (const from of [socket, await udpSocket()])
    expect([(await exchange(from, proxy, genuine))[0], orders.size]).toEqual([Code.DisconnectAck, 1]);
});

describe("the admin API", () => {
  const CARD = JSON.stringify({ imsi: "001019999999999", k: "11".repeat(16), opc: "22".repeat(16) });
  const SITE = "http://other.example";
  const bearer = (token = lab.secrets.token): Record<string, string> => ({
    authorization: `Bearer ${token}`,
  });

  /** fetch would not send another Host. */
  async function call(method: string, path: string, headers: Record<string, string>) {
    const sent = request(new URL(path, lab.status.endpoints.console), { method, headers });
    const [response] = (await once(sent.end(method === "POST" ? CARD : undefined), "response")) as [
      IncomingMessage,
    ];
    expect(
      Object.keys(response.headers).filter((name) => /^(access-control-|set-cookie)/.test(name)),
    ).toEqual([]);
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }
  const add = (headers: Record<string, string>) =>
    call("POST", "/api/v1/subscribers", { "content-type": "application/json", ...headers });

  test("takes a change only with the admin token, and not from another site's page", async () => {
    const rebound = { host: "other.example", origin: SITE, "sec-fetch-site": "same-origin" };
    const attempts: [Cause, number, Record<string, string>][] = [
      ["wrong-credential", 401, {}],
      ["wrong-credential", 401, bearer(lab.secrets.rpcToken)],
      ["wrong-credential", 401, { origin: SITE, "content-type": "text/plain" }],
      ["wrong-credential", 401, { origin: SITE, "content-type": "application/x-www-form-urlencoded" }],
      ["wrong-credential", 401, rebound],
      ["read-only-token", 403, bearer(lab.secrets.readToken)],
      ["cross-site-request", 403, { ...bearer(), origin: SITE }],
      ["cross-site-request", 403, { ...bearer(), origin: "null" }],
      ["cross-site-request", 403, { ...bearer(), origin: "http://127.0.0.1:1" }],
      ["cross-site-request", 403, { ...bearer(), "sec-fetch-site": "cross-site" }],
      ["cross-site-request", 403, { ...bearer(), "sec-fetch-site": "same-site" }],
    ];
    for (const [cause, code, headers] of attempts) {
      const { status, body } = await refused("console", cause, () => add(headers));
      expect([status, JSON.parse(body).cause]).toEqual([code, cause]);
    }
    expect((await add({ ...bearer(), origin: lab.status.endpoints.console })).status).toBe(201);
    const behindProxy = { ...bearer(), origin: "https://core.example", "sec-fetch-site": "same-origin" };
    expect(
      (await call("DELETE", `/api/v1/subscribers/${JSON.parse(CARD).imsi}`, behindProxy)).status,
    ).toBeLessThan(300);
  });

  test("gives another site's page no preflight, stream or frame, and takes a token only from its header", async () => {
    const { token } = lab.secrets;
    const preflight = {
      origin: SITE,
      "access-control-request-method": "POST",
      "access-control-request-headers": "authorization",
    };
    expect((await call("OPTIONS", "/api/v1/subscribers", preflight)).status).toBe(404);
    const kinds: Record<string, string>[] = [
      { accept: "text/event-stream" },
      { connection: "upgrade", upgrade: "websocket" },
      { cookie: `token=${token}` },
    ];
    for (const headers of kinds)
      expect((await call("GET", `/api/v1/events?token=${token}`, { origin: SITE, ...headers })).status).toBe(
        401,
      );
    expect((await call("GET", "/api/v1/events", bearer())).status).toBe(200);

    const page = await call("GET", "/", { host: "other.example" });
    expect([page.status, page.body.includes(token)]).toEqual([200, false]);
    expect(page.headers["content-security-policy"]).toContain("frame-ancestors 'none'");
  });

  test("shows the read-only token no key, on any route", async () => {
    const card = await lab.subscriber();
    const tunnel = await lab.attach(card);
    const { traceId } = await lab.flow(card.imsi, { name: "attach" });
    const { paths } = await lab.api("GET", "/openapi.json");
    const routes = Object.entries<object>(paths)
      .filter(([, methods]) => "get" in methods)
      .map(
        ([path]) => `${path.replace("{traceId}", traceId).replace(/\{\w+\}/g, card.imsi)}?imsi=${card.imsi}`,
      );
    const readAll = async (token: string, query: string): Promise<string> =>
      (
        await Promise.all(routes.map(async (route) => (await call("GET", route + query, bearer(token))).body))
      ).join();

    const keys = [
      Buffer.from(card.k, "hex"),
      Buffer.from(card.opc, "hex"),
      tunnel.childSas[0].keysOut.encryption,
    ];
    const secrets = [
      ...keys.flatMap((key) => [key.toString("hex"), key.toString("base64")]),
      ...Object.values(lab.secrets),
      HOME.secret,
      ACCESS_POINT_SECRET,
    ];
    for (const query of ["", "&secrets=true", "&secrets=false&secrets=true", "&%73ecrets=yes"]) {
      const seen = await readAll(lab.secrets.readToken, query);
      expect(
        secrets.filter((secret) => seen.includes(secret)),
        query,
      ).toEqual([]);
    }
    expect(await readAll(lab.secrets.readToken, "")).toContain(card.imsi);
    expect(await readAll(lab.secrets.token, "&secrets=true")).toContain(card.k);
  });
});

describe("inside the core", () => {
  interface Process {
    name: string;
    address: string;
  }

  async function processesIn(url: string): Promise<Process[]> {
    const client = new pg.Client(url);
    onTestFinished(() => client.end());
    await client.connect();
    return (await client.query<Process>("select name, address from platform.leases")).rows;
  }
  const processes = (): Promise<Process[]> => processesIn(lab.configOf("aaa").postgres.url);

  function pathsIn(node: object): string[] {
    if ("service" in node) return Object.values(node.service as ServiceDefinition).map(({ path }) => path);
    return "format" in node ? [] : Object.values(node).flatMap(pathsIn);
  }

  /** By default with an empty message, which every method can decode. On the wire a plain call is a stream too. */
  async function statusOf(client: Client, path: string, token?: string, length = 0): Promise<status> {
    const metadata = new Metadata();
    if (token !== undefined) metadata.set("authorization", `Bearer ${token}`);
    const same = (octets: Buffer): Buffer => octets;
    const stream = client.makeBidiStreamRequest(path, same, same, metadata);
    stream
      .on("error", () => {})
      .resume()
      .end(Buffer.alloc(length));
    return new Promise((resolve) => stream.on("status", ({ code }) => resolve(code)));
  }

  test("every gRPC method of every process, and the shared stream, wants the RPC token", async () => {
    const paths = pathsIn(protos);
    const open = [
      protos.rpc.v1.MultiplexService.service.Carry.path,
      protos.admin.v1.ProcessService.service.ListLinks.path,
    ];
    const guarded = new Set<string>();
    for (const { name, address } of await processes()) {
      const client = new Client(address, credentials.createInsecure());
      onTestFinished(() => client.close());
      if (name.startsWith("slf")) await refused("slf", "wrong-credential", () => statusOf(client, open[0]));
      const codes = await Promise.all(paths.map((path) => statusOf(client, path)));
      for (const [i, path] of paths.entries()) {
        if (codes[i] === status.UNAUTHENTICATED) guarded.add(path);
        else expect(codes[i], `${name} ${path}`).toBe(status.UNIMPLEMENTED);
      }
      for (const path of open) {
        const tokens = ["", lab.secrets.token, lab.secrets.rpcToken];
        expect(
          await Promise.all(tokens.map((token) => statusOf(client, path, token))),
          `${name} ${path}`,
        ).toEqual([status.UNAUTHENTICATED, status.UNAUTHENTICATED, status.OK]);
      }
    }
    expect([...guarded].sort()).toEqual(paths.sort());
  });

  test("a gRPC message past its limit is refused, and without the token it is not even measured", async () => {
    const client = new Client((await processes())[0].address, credentials.createInsecure());
    onTestFinished(() => client.close());
    const { path } = protos.admin.v1.ProcessService.service.ListLinks;
    const large = (token?: string): Promise<status> => statusOf(client, path, token, 2 ** 25 + 1);
    expect([await large(lab.secrets.rpcToken), await large()]).toEqual([
      status.RESOURCE_EXHAUSTED,
      status.UNAUTHENTICATED,
    ]);
  });

  test("a frame between gateways wants its MAC", async () => {
    const { host, port } = hostAndPort(
      (await processes()).find(({ name }) => name.startsWith("epdg"))!.address,
    );
    const socket = await udpSocket();
    await counted("epdg", "ike_dropped", "wrong-credential", () => socket.send(Buffer.alloc(64), port, host));
  });

  test("NATS and Postgres each want their own credential", async () => {
    const { nats, postgres } = lab.configOf("aaa");
    const servers = new URL(nats.url).host;
    for (const token of [undefined, lab.secrets.rpcToken])
      await expect(connect({ servers, token })).rejects.toThrow(/authorization/i);
    await (await connect({ servers, token: lab.secrets.natsToken })).close();

    const url = (changes: Partial<URL>): string => Object.assign(new URL(postgres.url), changes).href;
    for (const changes of [{ password: lab.secrets.rpcToken }, { username: "postgres" }])
      await expect(processesIn(url(changes))).rejects.toThrow(/password authentication failed/);
    await expect(processesIn(url({ password: "" }))).rejects.toThrow(/password/);
    expect((await processes()).length).toBeGreaterThan(6);
  });
});

test("the console refuses a request past its limit of size, and takes one at it", async () => {
  const add = (length: number): Promise<Response> =>
    fetch(`${lab.status.endpoints.console}/api/v1/subscribers`, {
      method: "POST",
      headers: { authorization: `Bearer ${lab.secrets.token}`, "content-type": "application/json" },
      body: JSON.stringify(newCard()).padEnd(length),
    });
  expect((await add(2 ** 20)).status).toBe(201);
  expect(await (await add(2 ** 20 + 1)).json()).toMatchObject({
    detail: expect.stringContaining("too large"),
  });

  const [socket, server] = [await udpSocket(), hostAndPort(lab.status.endpoints.dns)];
  const question = dns.encode({ type: "query", id: 7, questions: [{ type: "A", name: "host.example" }] });
  const padded = (length: number): Buffer => Buffer.concat([question], length);
  await counted("console", "dns_queries", "malformed", () =>
    socket.send(padded(513), server.port, server.host),
  );
  expect(dns.decode(await exchange(socket, server, padded(512))).id).toBe(7);
});
