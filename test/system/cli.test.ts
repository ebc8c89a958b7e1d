import type { Command } from "commander";
import { expect, test } from "vitest";
import { createProgram } from "../../cli/src/program.ts";
import { Lab, newCard } from "#test/lab.ts";
import { useLab } from "#test/local-lab.ts";
import { until } from "#test/wait.ts";

const lab = useLab();
const all = (command: Command): Command[] => [command, ...command.commands.flatMap(all)];

test("the help of every subcommand has --json and an example", () => {
  for (const command of all(createProgram())) {
    let help = "";
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    expect(help, command.name()).toMatch(/--json[^]*Example:\n {2}wlancore /);
  }
});

test("subscribers are added, listed, shown, updated and deleted, and keys appear only on request", async () => {
  const { imsi, k, opc } = newCard();
  const added = await lab.json(
    "subscribers",
    "add",
    imsi,
    "--k",
    k.toUpperCase(),
    "--opc",
    opc,
    "--sqn",
    "0x40",
    "--apn",
    "IMS:2",
    "--apn",
    "internet",
  );
  expect(added).toMatchObject({
    imsi,
    sqn: 64,
    warnings: [],
    apns: [
      { name: "ims", maxIkeSas: 2 },
      { name: "internet", maxIkeSas: 1 },
    ],
  });
  for (const args of [["list"], ["show", imsi], ["export"], ["list", "--json"], ["export", "--json"]]) {
    const { stdout } = await lab.cli("subscribers", ...args);
    expect([stdout.includes(imsi), stdout.includes(k)]).toEqual([true, false]);
  }
  expect(await lab.json("subscribers", "list", "--secrets")).toMatchObject([{ imsi, k, opc }]);
  const changes = ["--barred", "--name", "Front desk", "--vlan", "7", "--ssids", "a,b", "--sqn", "1"];
  expect(await lab.json("subscribers", "update", imsi, ...changes)).toMatchObject({
    barred: true,
    name: "Front desk",
    vlan: 7,
    ssids: ["a", "b"],
    sqn: 64,
  });
  expect(await lab.json("subscribers", "update", imsi, "--no-barred", "--vlan", "none")).toMatchObject({
    barred: false,
    vlan: null,
    name: "Front desk",
  });

  expect(await lab.cli("subscribers", "add", imsi, "--k", k, "--opc", opc)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("subscriber-exists"),
  });
  await lab.json("subscribers", "delete", imsi);
  const missing = await lab.cli("subscribers", "show", imsi, "--json");
  expect([missing.code, JSON.parse(missing.stdout).cause]).toEqual([1, "user-unknown"]);
});

test("what is probably a slip is stored with a warning", async () => {
  const { k, opc } = newCard();
  const { code, stderr } = await lab.cli(
    "subscribers",
    "add",
    "262010000000001",
    "--k",
    k,
    "--opc",
    opc,
    "--apn",
    "corp",
    "--apn",
    "ims,ip=10.9.9.9",
  );
  expect([code, stderr]).toEqual([
    0,
    expect.stringMatching(/not of the network 00101[^]*corp is not configured[^]*outside the pools/),
  ]);
});

test.each([
  [["subscribers", "add", "12", "--k", "00"], /IMSI of 6 to 15 digits|32 hex digits/],
  [["subscribers", "add", "001010000000001", "--k", "00".repeat(16)], /needs --k, and --opc or --op/],
  [
    ["subscribers", "add", "001010000000001", "--k", "abcdef".repeat(5), "--opc", "00".repeat(16)],
    /^--k takes 32 hex digits.*given 30\.\n$/,
  ],
  [
    ["subscribers", "update", "001010000000001", "--access-hours", "9-5"],
    /accessHours\[0\]: expected HH:MM-HH:MM/,
  ],
  [["attach", "001010000000001", "--ike", "aes128-nonsense"], /nonsense/],
  [["attach", "001010000000001", "--radius", "127.0.0.1"], /needs --secret/],
  [["sesions"], /Did you mean sessions/],
  [["run", "hss"], /Allowed choices are/],
  [["run", "slf"], /Set WLANCORE_RPC_TOKEN/],
  [["load"], /Give --ues N/],
])("wlancore %j is a wrong call", async (args, message) => {
  const { code, stdout, stderr } = await lab.cli(...args, "--json");
  expect([code, JSON.parse(stdout).ok]).toEqual([2, false]);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test("without a lab the command says how to get one, and --url reaches a core from anywhere", async () => {
  const nowhere = new Lab();
  expect(await nowhere.cli("sessions", "list")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/No lab is running in .*wlancore up/),
  });
  const url = ["--url", lab.status.endpoints.console];
  expect(await nowhere.json("status", ...url, "--token", lab.secrets.token)).toMatchObject({
    ready: true,
    endpoints: { ike: lab.status.endpoints.ike },
  });
  expect(await nowhere.cli("sessions", "list", ...url, "--token", "wrong")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("wrong-credential"),
  });
  await nowhere.close();
});

test("a held attach is listed, and ends with status 1 when it is aborted", async () => {
  const { imsi } = await lab.add();
  const device = lab.spawn("attach", imsi, "--apn", "ims", "--child-sas", "2", "--hold", "60", "--json");
  const { ipv4 } = await until("the result", () => JSON.parse(device.stdout));
  expect(await lab.json("sessions", "list", "--imsi", imsi)).toMatchObject([
    { imsi, kind: "tunnel", apn: "ims", ipv4, childSas: 2 },
  ]);
  expect(await lab.json("filters", "list", "--imsi", imsi)).toMatchObject([
    { kind: "tunnel", gatewayAddress: "127.0.0.1" },
  ]);
  expect((await lab.cli("filters", "list")).stderr).toContain("does not enforce");
  expect(await lab.json("filters", "check", "127.0.0.1", "127.0.0.1", "esp")).toMatchObject({ passes: true });
  expect((await lab.json("sessions", "abort", imsi)).aborted).toHaveLength(1);
  expect(await device.finished).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("deleted-by-peer"),
  });
  await lab.empty();
  expect((await lab.cli("filters", "check", "127.0.0.1", "127.0.0.1", "esp")).code).toBe(1);
});

test("attach gives the core's own cause, and finds the gateway by DNS", async () => {
  const { imsi } = await lab.add("--apn", "ims");
  const causeOf = async (...args: string[]) => {
    const { code, stdout } = await lab.cli("attach", ...args, "--json");
    return [code, JSON.parse(stdout).cause];
  };
  expect(await causeOf(imsi, "--k", "00".repeat(16))).toEqual([1, "autn-rejected"]);
  expect(await causeOf("001019999999990")).toEqual([1, "user-unknown"]);
  expect(await causeOf(imsi, "--apn", "internet")).toEqual([1, "apn-not-subscribed"]);
  expect(await causeOf(imsi, "--wifi", "--method", "sim")).toEqual([1, "method-not-allowed"]);
  const dns = ["--dns", lab.status.endpoints.dns];
  expect(await causeOf(imsi, ...dns, "--visited", "26201", "--apn", "ims")).toEqual([0, null]);
  expect(await causeOf(imsi, ...dns, "--apn", "unknown")).toEqual([1, "name-not-resolved"]);
});

test.each(["sim", "aka", "aka-prime"])(
  "attach --radius plays device and access point with %s",
  async (method) => {
    const { imsi, k, opc } = await lab.add(...(method === "sim" ? ["--sim"] : []));
    const server = ["--radius", lab.status.endpoints.radius, "--secret", lab.secrets.radiusSecret];
    expect(
      await lab.json("attach", imsi, ...server, "--k", k, "--opc", opc, "--method", method),
    ).toMatchObject({ ok: true, method });
    expect(await lab.json("sessions", "list", "--imsi", imsi)).toMatchObject([{ kind: "wlan" }]);
    await lab.json("attach", imsi, "--wifi", "--method", method, "--hold", "0");
    expect(await lab.json("accounting", "list", "--imsi", imsi)).toMatchObject([
      { status: "start" },
      { status: "stop" },
    ]);
    await lab.empty();
  },
);
