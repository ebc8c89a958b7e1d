import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { Device, type AttachOptions, type AttachResult, type DeviceOptions, type Tunnel } from "@wlancore/ue";
import pg from "pg";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { Lab, newCard, type Card, type LabOptions } from "./lab.ts";

export function hostAndPort(endpoint: string): { host: string; port: number } {
  const [, host, port] = /^\[?(.*?)\]?:(\d+)$/.exec(endpoint) ?? [];
  return { host, port: Number(port) };
}

export function deviceOf({ imsi, k, opc }: Card, options: Partial<DeviceOptions> = {}): Device {
  return new Device({
    imsi,
    credentials: { algorithm: "milenage", k: Buffer.from(k, "hex"), opc: Buffer.from(opc, "hex") },
    ...options,
  });
}

/** A lab on loopback, which a test also reaches through the admin API and with devices in its own process. */
export class LocalLab extends Lab {
  request(method: string, path: string, body?: object, token = this.secrets.token): Promise<Response> {
    const headers = { authorization: `Bearer ${token}`, ...(body && { "content-type": "application/json" }) };
    return fetch(`${this.status.endpoints.console}/api/v1${path}`, {
      method,
      headers,
      body: JSON.stringify(body),
    });
  }

  async api(method: string, path: string, body?: object): Promise<any> {
    const response = await this.request(method, path, body);
    if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
    return response.json();
  }

  async subscriber(fields: object = {}): Promise<Card> {
    const card = newCard();
    await this.api("POST", "/subscribers", { ...card, ...fields });
    return card;
  }

  update({ imsi }: Card, fields: object): Promise<any> {
    return this.api("PATCH", `/subscribers/${imsi}`, fields);
  }

  show({ imsi }: Card): Promise<any> {
    return this.api("GET", `/subscribers/${imsi}`);
  }

  async sessions({ imsi }: Pick<Card, "imsi">): Promise<any[]> {
    return (await this.api("GET", `/sessions?imsi=${imsi}`)).items;
  }

  override async counts(): Promise<Record<string, number>> {
    return (await this.api("GET", "/status")).counts;
  }

  /** Those of each replica of a service. */
  endpoints(service: string): Record<string, string>[] {
    return this.status.processes
      .filter(({ name }: any) => name.startsWith(service))
      .map((each: any) => each.endpoints);
  }

  /** A connection of the test's own, until it ends. */
  async postgres(): Promise<pg.Client> {
    const client = new pg.Client(this.configOf(this.status.processes.at(-1).name).postgres.url);
    await client.connect();
    onTestFinished(() => client.end());
    return client;
  }

  async metrics(name: string): Promise<string> {
    return (await fetch(this.status.processes.find((each: any) => each.name === name).metrics)).text();
  }

  gateway(replica = 0): Pick<AttachOptions, "gateway" | "cas" | "gatewayName"> {
    const { ike, natt } = this.endpoints("epdg")[replica];
    return {
      gateway: { ...hostAndPort(ike), nattPort: hostAndPort(natt).port },
      cas: [new X509Certificate(readFileSync(this.status.caCertificate))],
      gatewayName: "epdg.epc.mnc001.mcc001.pub.3gppnetwork.org",
    };
  }

  radius(replica = 0) {
    const { radius, accounting } = this.endpoints("aaa")[replica];
    const { secret } = this.configOf(this.endpoints("aaa").length > 1 ? "aaa-1" : "aaa").aaa.radius
      .clients[0];
    return { server: { ...hostAndPort(radius), accountingPort: hostAndPort(accounting).port }, secret };
  }

  /** The tunnel is detached when the test ends. */
  async tryAttach(who: Card | Device, options: Partial<AttachOptions> = {}): Promise<AttachResult> {
    const result = await (who instanceof Device ? who : deviceOf(who)).attach({
      ...this.gateway(),
      timeoutMs: 30_000,
      ...options,
    });
    if (result.ok) onTestFinished(async () => void (await result.value.detach()));
    return result;
  }

  async attach(who: Card | Device, options?: Partial<AttachOptions>): Promise<Tunnel> {
    const result = await this.tryAttach(who, options);
    if (!result.ok) expect.fail(`no tunnel: ${JSON.stringify(result)}`);
    return result.value;
  }

  protected override async traces(imsi: string): Promise<any[]> {
    const { items } = await this.api("GET", `/traces?imsi=${imsi}&limit=30`);
    return Promise.all(items.map(({ traceId }: any) => this.api("GET", `/traces/${traceId}`)));
  }
}

/** One lab for the tests of a file or a `describe`. */
export function useLab(options: LabOptions | (() => LabOptions | Promise<LabOptions>) = {}): LocalLab {
  const lab = new LocalLab();
  beforeAll(async () => void (await lab.start(typeof options === "function" ? await options() : options)));
  afterAll(() => lab.close());
  return lab;
}

/** A value, or the test fails with the refusal. */
export function must<T>(result: { ok: true; value: T } | { ok: false }): T {
  if (!result.ok) expect.fail(JSON.stringify(result));
  return result.value;
}
