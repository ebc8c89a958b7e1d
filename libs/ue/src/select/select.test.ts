import { readFileSync } from "node:fs";
import { parsePolicies } from "@wlancore/andsf";
import { describe, expect, test } from "vitest";
import { loadWorld, parseWorld, select } from "./index.ts";
import { plmnsOfRealms } from "./plmns.ts";

const [HOME, A, B, C] = ["00101", "99901", "99902", "99903"];
const IMSI = "001010000000001";
const net = (name: string, plmns: string[], more = {}) => ({ name, plmns, ...more });
const rule = (access: object[], more = {}) => ({
  andsf: { policies: { name: "rule", priority: 1, access, ...more } },
});
const wlan = (ssid: string | undefined, priority: number | string) => ({
  technology: "wlan",
  ssid,
  priority,
});

function run(networks: object[], { sim = {}, ...more }: Record<string, unknown> = {}) {
  const world = { sim: { imsi: IMSI, ...(sim as object) }, networks, time: "2027-03-10T12:00", ...more };
  const { choice, offered, steps } = select(parseWorld(JSON.stringify(world)));
  const of = (stage: string) => steps.filter((step) => step.stage === stage);
  return { choice, offered, of, clause: (stage: string) => of(stage).at(-1)?.clause };
}

describe("the WLAN (TS 24.234 4.3, 5.2.1)", () => {
  const networks = [
    net("x", [HOME]),
    net("y", [HOME]),
    net("z", [HOME]),
    net("hidden", [HOME], { hidden: true }),
  ];
  test.each([
    ["the first found", {}, "x"],
    ["the operator's list", { sim: { operatorWlans: ["absent", "z", "y"] } }, "z"],
    ["the user's list before it", { sim: { operatorWlans: "z", userWlans: "y" } }, "y"],
    ["the device's lists, if the SIM has none", { device: { operatorWlans: "y", userWlans: "z" } }, "z"],
    ["but not beside one of the SIM's", { sim: { operatorWlans: "y" }, device: { userWlans: "z" } }, "y"],
    ["a hidden one, by a probe", { sim: { userWlans: "hidden" } }, "hidden"],
    ["but not by passive scanning", { sim: { userWlans: "hidden" }, device: { activeScanning: false } }, "x"],
    ["the one that the device is on", { current: { plmn: HOME, network: "z" } }, "z"],
    ["unless that is out of range", { current: { plmn: HOME, network: "gone" } }, "x"],
  ])("%s", (_, world, name) => expect(run(networks, world).choice?.network).toBe(name));

  test("discovery stops at the first that reaches home, but not in manual mode", () => {
    const three = [net("x", [A]), net("y", [B, HOME]), net("z", [HOME])];
    expect(
      run(three)
        .of("discovery")
        .map(({ reason }) => reason),
    ).toEqual(["x reaches 99901", "y reaches 99902, 00101"]);
    expect(run(three, { mode: "manual" }).of("discovery")).toHaveLength(3);
  });
});

describe("the PLMN (TS 24.234 5.2.3, 5.2.4, 5.4.1)", () => {
  const abroad = [net("x", [A]), net("y", [B]), net("z", [C, B])];
  const on = (plmn: string) => ({ reselect: true, current: { plmn } });
  test.each([
    ["a", { sim: { home: C, userPlmns: A } }, C],
    ["a", { sim: { equivalentHomes: B, userPlmns: A } }, B],
    ["b", { sim: { userPlmns: ["00102", B, A], operatorPlmns: C } }, B],
    ["c", { sim: { userPlmns: "00102", operatorPlmns: C, cellularUserPlmns: A } }, C],
    ["d", { sim: { cellularUserPlmns: B, cellularOperatorPlmns: A }, device: { userPlmns: C } }, B],
    ["d", { sim: { cellularOperatorPlmns: A } }, A],
    ["e", { device: { userPlmns: C, operatorPlmns: A } }, C],
    ["e", { device: { operatorPlmns: "999-001" } }, "999001"],
    ["f", { sim: { userPlmns: "00102", cellularUserPlmns: A }, current: { plmn: B } }, B],
    ["b", { sim: { userPlmns: [A, C] }, ...on(A) }, C],
    ["a", { sim: { home: A, userPlmns: C }, ...on(A) }, A],
  ])("item %s: %j", (item, world, plmn) => {
    const { choice, clause } = run(abroad, world);
    expect([choice?.plmn, clause("plmn")]).toEqual([plmn, `TS 24.234 5.2.4 ${item}`]);
  });

  test("the rest are drawn at random", () => {
    const drawn = Array.from({ length: 30 }, (_, minute) =>
      run(abroad, { time: `2027-03-10T12:${minute + 10}` }),
    );
    expect(new Set(drawn.map(({ choice }) => choice?.plmn))).toEqual(new Set([A, B, C]));
  });

  test("reselection stays with the only one", () => expect(run([net("x", [A])], on(A)).choice?.plmn).toBe(A));

  test("a WLAN that gives no list is the last resort", () => {
    expect(run([net("x", []), net("y", [A])]).choice).toMatchObject({ network: "y", plmn: A });
    expect(run([net("x", [])]).choice).toMatchObject({ network: "x", plmn: HOME });
    expect(run([]).choice).toBeNull();
  });

  test.each([
    [{}, undefined],
    [{ choice: { plmn: B } }, "y"],
    [{ choice: { plmn: B, network: "z" }, current: { plmn: A } }, "z"],
    [{ choice: { plmn: B, network: "x" } }, undefined],
    [{ choice: { plmn: HOME } }, undefined],
    [{ current: { plmn: A } }, "x"],
  ])("in manual mode, %j gives %s", (world, name) => {
    const { choice, offered } = run(abroad, {
      mode: "manual",
      sim: { userPlmns: C, operatorPlmns: B },
      ...world,
    });
    expect(choice?.network).toBe(name);
    expect(offered.map(({ plmn, networks }) => [plmn, ...networks].join())).toEqual([
      `${C},z`,
      `${B},y,z`,
      `${A},x`,
    ]);
  });

  test("a list of realms names each PLMN once", () => {
    const realms = ["wlan.mnc001.mcc001", "nai.epc.mnc001.mcc001", "wlan.mnc410.mcc310"].map(
      (each) => `${each}.3gppnetwork.org`,
    );
    expect(plmnsOfRealms([...realms, "other.example"])).toEqual([
      { mcc: "001", mnc: "01" },
      { mcc: "310", mnc: "410" },
    ]);
  });
});

describe("the ANDSF's policy (TS 24.302 5.1, 5.3, 6.8.2.2.4)", () => {
  const networks = [
    net("x", [HOME]),
    net("y", [HOME]),
    net("v", [A]),
    net("h", [HOME], { hidden: true }),
    net("cell", [HOME], { technology: "hrpd" }),
  ];
  const cells = { plmn: HOME, tac: 7 };
  test.each([
    ["prefers a network", rule([wlan("y", 1), wlan("x", 2)]), "y"],
    ["prefers a technology", rule([{ technology: "3gpp2" }]), "cell"],
    ["names a hidden network", rule([wlan("h", 1)]), "h"],
    ["does not change the PLMN", rule([wlan("v", 1), wlan("y", 2)]), "y"],
    ["restricts one", rule([wlan("x", "restricted")]), "y"],
    [
      "forbids all",
      rule([wlan(undefined, "forbidden"), { technology: "3gpp2", priority: "forbidden" }]),
      undefined,
    ],
    ["yields to the user", { ...rule([wlan("y", 1)]), sim: { userWlans: "x" } }, "x"],
    ["prevails over the operator's list", { ...rule([wlan("y", 1)]), sim: { operatorWlans: "x" } }, "y"],
    ["moves the device", { ...rule([wlan("y", 1)]), current: { plmn: HOME, network: "x" } }, "y"],
    ["but not to an equal", { ...rule([wlan(undefined, 1)]), current: { plmn: HOME, network: "y" } }, "y"],
    ["is out of hours", rule([wlan("y", 1)], { times: { from: "20:00", to: "22:00" } }), "x"],
    ["is for roaming", rule([wlan("y", 1)], { roaming: true }), "x"],
    ["is for others", rule([wlan("y", 1)], { subscribers: "00102*" }), "x"],
    ["is for another place", rule([wlan("y", 1)], { area: { cells } }), "x"],
    ["is for this place", { ...rule([wlan("y", 1)], { area: { cells } }), place: { cells } }, "y"],
  ])("%s", (_, world, name) => expect(run(networks, world).choice?.network).toBe(name));
});

describe("the use of the network (TS 24.302 6, 7.2.1)", () => {
  test.each([
    [{}, [], "untrusted", "6.2.4"],
    [{}, [{ technology: "wlan", plmn: HOME }], "trusted", "6.2.2"],
    [{}, [{}], "trusted", "6.2.2"],
    [{}, [{ technology: "wimax" }, { plmn: A }], "untrusted", "6.2.4"],
    [{ trust: "untrusted" }, [{}], "untrusted", "6.2.3"],
    [{ trust: "trusted" }, [], "trusted", "6.2.3"],
  ])("%j with the policies %j is %s", (network, trusted, trust, number) => {
    const { choice, clause } = run([net("x", [HOME], network)], { device: { trusted } });
    expect([choice?.trust, clause("trust")]).toEqual([trust, `TS 24.302 ${number}`]);
    expect(choice?.gateways).toHaveLength(trust === "trusted" ? 0 : 1);
  });

  test.each([
    ["hrpd", "HRPD", 3],
    ["wimax", "WiMAX", 4],
    ["wlan", "WLAN", 5],
    ["ethernet", "ETHERNET", 6],
  ])("%s must be named %s", (technology, name, number) => {
    const named = (identity: string, barredIdentities: string[] = []) =>
      run([net("x", [HOME], { technology, identity, trust: "trusted" })], { device: { barredIdentities } });
    expect(named(`${name}:extra`, [`${name}:other`]).choice?.identity).toBe(
      `6${IMSI}@nai.epc.mnc001.mcc001.3gppnetwork.org`,
    );
    for (const { choice, clause } of [named("other"), named(`${name}:extra`, [name])])
      expect([choice, clause("access-identity")]).toEqual([null, `TS 24.302 6.4.2.4.${number}`]);
  });

  test("another access selects its EPC, home first", () => {
    const { choice, clause } = run([net("x", [A, HOME], { technology: "wimax" })]);
    expect([choice?.plmn, clause("plmn")]).toEqual([HOME, "TS 24.302 5.2.2.2.3"]);
  });

  test.each([
    [{}, ["dsmipv6"], "nbm"],
    [{ staticMobility: "mipv4", mobility: "nbm" }, ["nbm"], "mipv4"],
    [{ mobility: ["dsmipv6", "nbm"] }, ["nbm", "dsmipv6"], "dsmipv6"],
    [{ mobility: ["dsmipv6", "nbm"] }, ["nbm"], "nbm"],
    [{ mobility: "dsmipv6" }, ["nbm"], null],
    [{ mobility: "dsmipv6" }, [], null],
  ])("a device with %j in a network with %j uses %s", (device, mobility, mode) => {
    expect(run([net("x", [HOME], { mobility })], { device }).choice?.mobilityMode).toBe(mode);
  });

  test.each([
    [HOME, {}, ["epdg.epc.mnc001.mcc001"]],
    [A, {}, ["epdg.epc.mnc001.mcc999", "epdg.epc.mnc001.mcc001"]],
    [A, { device: { visitedGateway: false } }, ["epdg.epc.mnc001.mcc001"]],
    [A, { device: { gateway: "pdg", apn: "ims" } }, ["ims.w-apn.mnc001.mcc999", "ims.w-apn.mnc001.mcc001"]],
    [A, { handover: { plmn: B } }, ["epdg.epc.mnc002.mcc999", "epdg.epc.mnc001.mcc001"]],
  ])("through %s with %j the gateways are %j", (plmn, world, names) => {
    const { choice } = run([net("x", [plmn])], world);
    expect(choice?.gateways.map(({ fqdn }) => fqdn)).toEqual(
      names.map((name) => `${name}.pub.3gppnetwork.org`),
    );
  });
});

describe("the world file", () => {
  test("the examples give what they say, as plain JSON", () => {
    const [home, abroad] = ["world", "world-roaming"].map((name) =>
      select(loadWorld(`examples/${name}.yaml`)),
    );
    expect(home.choice).toMatchObject({ network: "office", policy: "working-hours", roaming: false });
    expect(abroad.choice).toMatchObject({
      network: "hotel",
      roaming: true,
      identity: `wlan.mnc001.mcc001.3gppnetwork.org!0${IMSI}@wlan.mnc002.mcc999.3gppnetwork.org`,
    });
    expect(JSON.parse(JSON.stringify(home))).toStrictEqual(home);
  });

  test("the example's policies leave the example's device a network", () => {
    const pulled = parsePolicies(readFileSync("examples/andsf.yaml"));
    const world = { ...loadWorld("examples/world.yaml"), ...(pulled.ok && { andsf: pulled.value }) };
    expect(select(world).choice).toMatchObject({ network: "Campus", policy: "campus" });
  });

  test("unquoted digits keep their zeros", () => {
    const { sim, networks } = parseWorld(
      `sim: {imsi: ${IMSI}, home: {mcc: 001, mnc: 01}, userPlmns: [00102, 310410]}\nnetworks: {name: 007}`,
    );
    expect(sim).toMatchObject({
      imsi: IMSI,
      home: { mcc: "001", mnc: "01" },
      userPlmns: [{ mnc: "02" }, { mnc: "410" }],
    });
    expect(networks[0].name).toBe("007");
  });

  test.each([
    ["networks:\n  - name: x\n    plmn: 00101", /^w:4: networks\[0\].plmn: unknown key.*"plmns"/],
    ["networks:\n  - name: x\n    plmns:\n      - 00101\n      - 101", /^w:6: .*MCC and MNC/],
    ["networks:\n  - name: x\n  - name: x", /^w:4: .*another network/],
    [`networks:\n  - name: ${"x".repeat(33)}`, /^w:3: .*32 octets/],
    ["networks:\n  - {name: x, radius: {server: 'localhost:0', secret: s}}", /^w:3: .*port/],
    ["time: 10/03/2027", /^w:2: time/],
    ["choice: {plmn: 00101}", /^w:2: .*manual/],
    ["device:\n  gateway: pdg", /^w:3: .*apn/],
    ["andsf:\n  policies:\n    - name: a\n      priority: high\n      access: {technology: wlan}", /^w:5: /],
    ["networks: [", /^w:2: this is not valid YAML/],
    [`device: {userPlmns: [${"00101,".repeat(257)}]}`, /at most 256/],
  ])("%j is refused with its line", (yaml, message) => {
    expect(() => parseWorld(`sim: {imsi: ${IMSI}}\n${yaml}`, "w")).toThrow(message);
  });
});
