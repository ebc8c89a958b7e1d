import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { format } from "prettier";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { configSchema } from "../../../cli/src/config.ts";
import { gatewayNames } from "../../../cli/src/lab/certificates.ts";
import { jsonSchemaOf } from "../../../cli/src/operations/schema.ts";
import { composeConfig } from "./compose.ts";
import { CHART, helm, render } from "./helm.ts";

const TUN = { apns: [{ name: "internet", breakout: "tun" }] };
const VALUES = {
  none: {},
  "replicas, TLS and monitoring": {
    config: {
      plmn: { mcc: "310", mnc: "410" },
      epdg: { replicas: 3, addresses: "192.0.2.1" },
      hssAdapter: { instances: ["main", "east"] },
      apns: [{ name: "IMS" }],
    },
    tls: { enabled: true },
    aaa: { autoscaling: { enabled: true }, service: { type: "LoadBalancer" } },
    epdg: { service: { type: "LoadBalancer" } },
    monitoring: { serviceMonitor: true, dashboard: true },
    load: { enabled: true, scenario: { phases: [{ kind: "ramp", ues: 10 }] } },
  },
  "external stores and secrets, host ports": {
    config: TUN,
    existingSecret: "own",
    certificate: { issuerRef: { name: "ca", kind: "ClusterIssuer" } },
    postgres: { url: "postgres://db/wlancore" },
    nats: { existingSecret: "bus" },
    epdg: { exposure: "hostPort", tunResource: "example.org/tun" },
  },
  "other cores, and emergency access": {
    config: {
      apns: [
        { name: "ims", breakout: "s2b" },
        { name: "old", breakout: "s2b", s2bProtocol: "pmip" },
        { name: "sos", emergency: "no-uicc" },
      ],
      aaa: { diameter: { peers: [{ host: "smf.example.org", address: "192.0.2.0/24" }] } },
      slf: { diameter: { port: 3869, peers: [{ host: "aaa.example.org", connect: "192.0.2.2:3868" }] } },
      hssAdapter: {
        instances: ["main", "far"],
        outside: { far: { diameter: { peers: [{ host: "hss.example.org", connect: "192.0.2.8:3868" }] } } },
      },
    },
    diameterSecret: "diameter",
  },
  "the host's network": {
    config: { ...TUN, wagFilter: { interfaces: ["wlan0"] } },
    epdg: { exposure: "hostNetwork" },
    certificate: { existingSecret: "gw" },
  },
};

const named = (objects: any[], kind: string, name: string) =>
  objects.find((each) => each.kind === kind && each.metadata.name === `lab-wlancore-${name}`);
const configOf = (objects: any[]) =>
  configSchema.parse(JSON.parse(named(objects, "Secret", "config").stringData["config.json"]));

/** The models' validators take any unknown field, but read only those that they know. */
async function faultsOf(object: any): Promise<string[]> {
  const Model = (await import(/* @vite-ignore */ `kubernetes-models/${object.apiVersion}/${object.kind}`))[
    object.kind
  ];
  const unread = new Set<string>();
  const watched = (value: any, path: string): any => {
    if (typeof value !== "object" || !value) return value;
    const copy = Array.isArray(value) ? [] : {};
    for (const [key, inner] of Object.entries(value)) {
      const [place, child] = [`${path}.${key}`, watched(inner, `${path}.${key}`)];
      unread.add(place);
      Object.defineProperty(copy, key, { enumerable: true, get: () => (unread.delete(place), child) });
    }
    return copy;
  };
  Model.prototype.validate.call(watched(object, object.metadata.name));
  return [...unread];
}

test.each(Object.entries(VALUES))(
  "with the values %s it lints, and renders valid objects and a valid config",
  async (_, values) => {
    expect(await helm(["lint", "--strict", CHART], values)).toMatchObject({ code: 0 });
    const objects = await render(values);
    const builtIn = objects.filter(({ apiVersion }) => !/coreos|cert-manager/.test(apiVersion));
    expect((await Promise.all(builtIn.map(faultsOf))).flat()).toEqual([]);
    expect(configOf(objects).services.aaa).toBe("dns:///lab-wlancore-aaa-rpc:7400");
  },
);

test("the schema check finds a misspelt field", async () => {
  const object = named(await render(), "Deployment", "aaa");
  object.spec.template.spec.containers[0].readynessProbe = {};
  expect(await faultsOf(object)).toEqual([expect.stringContaining("readynessProbe")]);
});

test("only a tun APN gives the epdg a privilege, and the certificate names what a lab's does", async () => {
  const privileges = async (values: object) => {
    const { spec } = named(await render(values), "StatefulSet", "epdg").spec.template;
    return [spec.securityContext.runAsUser, spec.containers[0].securityContext.capabilities.add];
  };
  expect([await privileges({}), await privileges({ config: TUN })]).toEqual([
    [1000, []],
    [0, ["NET_ADMIN"]],
  ]);
  const objects = await render(VALUES["replicas, TLS and monitoring"]);
  const { subjectAltName } = new X509Certificate(
    Buffer.from(named(objects, "Secret", "gateway").data["tls.crt"], "base64"),
  );
  expect(new Set(subjectAltName!.split(", ").map((name) => name.replace(/^[^:]+:/, "")))).toEqual(
    new Set(gatewayNames(configOf(objects))),
  );
});

test("pods stay in their Services without the stores, and leave them before they stop", async () => {
  const objects = await render();
  const [aaa, epdg] = [named(objects, "Deployment", "aaa"), named(objects, "StatefulSet", "epdg")].map(
    ({ spec }) => spec.template.spec.containers[0],
  );
  expect([aaa, epdg].map(({ readinessProbe }) => readinessProbe.httpGet.path)).toEqual([
    "/startedz",
    "/startedz",
  ]);
  // An epdg's successor starts only once it has gone.
  expect([aaa.lifecycle.preStop.exec.command[0], epdg.lifecycle]).toEqual(["sleep", undefined]);
  expect(named(objects, "ConfigMap", "nats").data["nats.conf"]).toContain("sync_interval: always");
});

test.each([
  ["a-release-with-a-long-name", "x".repeat(31)],
  ["5g", "main"],
])("the release %s with the HSS %s is refused for its Services' names", async (release, hss) => {
  const { stderr } = await helm(["template", release, CHART], {
    config: { hssAdapter: { instances: [hss] } },
  });
  expect(stderr).toMatch(/can't be a Service's name/);
});

test("Diameter and S2b get a port only where a peer calls, and aaa the certificate only for EAP-TLS", async () => {
  const objects = await render(VALUES["other cores, and emergency access"]);
  const ports = (name: string) => named(objects, "Service", name)?.spec.ports.map((port: any) => port.name);
  expect(["aaa", "slf", "hss-main", "hss-far", "epdg"].map(ports)).toEqual([
    ["radius", "accounting", "diameter"],
    ["diameter"],
    undefined,
    undefined,
    ["ike", "nat-t"],
  ]);
  const [gateway] = named(objects, "StatefulSet", "epdg").spec.template.spec.containers;
  expect([gateway.ports.map(({ name }: any) => name), gateway.securityContext.capabilities.add]).toEqual([
    expect.arrayContaining(["gtp-c", "gtp-u", "pmip"]),
    ["NET_RAW"],
  ]);
  const volumes = (all: any[]) =>
    named(all, "Deployment", "aaa").spec.template.spec.volumes.map(({ name }: any) => name);
  expect([volumes(objects), volumes(await render())]).toEqual([
    ["config", "diameter", "gateway"],
    ["config"],
  ]);
  expect(configOf(objects).aaa.diameter.listen).toBe("0.0.0.0");
});

test.each([
  [{ config: { epgd: {} } }, /epgd/],
  [{ epdg: { exposure: "nodePort" } }, /exposure/],
  [{ tsl: {} }, /tsl/],
  [{ config: { plmn: { mcc: 1, mnc: 1 } } }, /must be in quotes/],
  [{ config: { ...TUN, epdg: { replicas: 2 } } }, /needs `nat: true`/],
])("the values %j are refused", async (values, message) => {
  await expect(render(values)).rejects.toThrow(message);
});

// `npx vitest run -u chart` writes it anew.
test("values.schema.json comes from the config's schema and values.yaml", async () => {
  const choices: Record<string, string[]> = {
    exposure: ["service", "hostPort", "hostNetwork"],
    type: ["ClusterIP", "LoadBalancer"],
  };
  const describe = (value: any, key = ""): object => {
    if (key === "config") return { ...jsonSchemaOf(configSchema), $schema: undefined };
    if (choices[key]) return { enum: choices[key] };
    if (key === "scenario") return { type: ["string", "object"] };
    if (Array.isArray(value)) return { type: "array" };
    if (typeof value !== "object" || key === "resources" || Object.keys(value).length === 0)
      return { type: typeof value };
    return {
      type: "object",
      additionalProperties: false,
      properties: Object.fromEntries(
        Object.entries(value).map(([name, inner]) => [name, describe(inner, name)]),
      ),
    };
  };
  const schema = {
    $schema: "http://json-schema.org/draft-07/schema#",
    ...describe({ ...parse(readFileSync(join(CHART, "values.yaml"), "utf8")), global: {} }),
  };
  await expect(await format(JSON.stringify(schema), { parser: "json", printWidth: 110 })).toMatchFileSnapshot(
    join(CHART, "values.schema.json"),
  );
});

test("docker-compose takes the Compose file, with and without its profile", async () => {
  const services = await composeConfig();
  expect(Object.keys(services)).toHaveLength(10);
  for (const name of ["aaa", "postgres", "nats"])
    expect(services[name]).toMatchObject({ stop_grace_period: "30s", logging: { driver: "local" } });
  expect(Object.keys(await composeConfig("observability"))).toEqual(
    expect.arrayContaining(["jaeger", "prometheus", "grafana"]),
  );
});
