// wag-filter in a router between strongSwan and the gateway.
import { expect, test } from "vitest";
import { until } from "../support/wait.ts";
import { Core, INSIDE } from "./core.ts";
import { eapolTest, ping, RADIUS_SECRET } from "./peers/index.ts";

const core = new Core({
  router: true,
  // The router is the access point too.
  radius: { clients: [{ address: "192.0.2.254", secret: RADIUS_SECRET }] },
  more: ({ router, core: far }) => ({
    wagFilter: { interfaces: ["lan0"], netns: router!.name },
    console: { dns: { listen: far.ipv4 } },
  }),
});
const { lab } = core;
const table = () => core.network.router!.must("nft", ["list", "ruleset"]);

test("a device reaches DNS and IKE once it is admitted, ESP only while it has a tunnel, and nothing else", async () => {
  const { device, router, core: far } = core.network;
  const [card, phone] = [
    await lab.add(),
    await core.phone({ settings: { retransmit_timeout: 0.2, retransmit_tries: 1 } }),
  ];
  const resolve = async () => {
    const script = `const r=new (require("dns").Resolver)({timeout:500,tries:1});r.setServers(["${far.ipv4}"]);
      r.resolve4("epdg.epc.mnc001.mcc001.pub.3gppnetwork.org",(e,a)=>console.log(e?.code??a.join()))`;
    return (await device.must(process.execPath, ["-e", script])).trim();
  };
  const dropped = async () => (await lab.json("status")).filter.droppedPackets;
  /** Whether the filter lets a datagram that has ESP's form through to the gateway. */
  const espPasses = async () => {
    const before = await dropped();
    await device.must("bash", [
      "-c",
      `echo "no marker, so this is taken for ESP" >/dev/udp/${far.ipv4}/4500`,
    ]);
    return (await dropped()) === before;
  };
  const quiet = { count: 1, timeoutSeconds: 0.5 };

  expect(lab.status.filter.enforcing, lab.status.filter.detail).toBe(true);
  expect([await resolve(), (await phone.attach(core.connection(card))).ok]).toEqual(["ETIMEOUT", false]);
  expect((await ping(device, router!.ipv4)).received, "what is not forwarded is not touched").toBe(3);

  const [{ address: mac }] = JSON.parse(await device.must("ip", ["-json", "link", "show", "lan0"]));
  expect((await eapolTest(router!, { ...card, method: "aka", server: far.ipv4, mac })).ok).toBe(true);
  expect([await resolve(), await espPasses()]).toEqual([far.ipv4, false]);

  await core.attach(phone, card, { children: ["198.18.0.0/16"] });
  expect((await ping(device, INSIDE.ipv4, { size: 3000 })).received).toBe(3);
  expect([await espPasses(), (await ping(device, far.ipv4, quiet)).received]).toEqual([true, 0]);

  await device.moveTo("203.0.113.99");
  await until("the rule to move", async () => (await table()).includes("203.0.113.99 . 192.0.2.1"));
  await until("traffic", async () => (await ping(device, INSIDE.ipv4, quiet)).received);
  expect(await table()).not.toContain("203.0.113.2 .");

  // It reconciles at its start: the rules come from its store, and a stray one goes.
  const [name] = /inet wlancore_wag_\w+/.exec(await table())!;
  await router!.must("nft", [`add element ${name} admitted4 { 203.0.113.77 }`]);
  process.kill(await lab.pid("wag-filter"), "SIGKILL");
  await until("the table", async () => !(await table()).includes("203.0.113.77"));
  await lab.json("status", "--wait", "20");
  expect((await ping(device, INSIDE.ipv4)).received).toBe(3);

  await lab.json("subscribers", "update", card.imsi, "--ip-access-barred");
  await until("the rule to go", async () => !(await table()).includes("203.0.113.99"));
  expect([await espPasses(), await resolve()]).toEqual([false, far.ipv4]);

  await lab.stop();
  expect(await table()).toBe("");
});
