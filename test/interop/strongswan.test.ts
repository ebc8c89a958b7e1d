// strongSwan as the phone, against a whole lab.
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { run } from "../support/process.ts";
import { WLANCORE } from "../support/lab.ts";
import { until } from "../support/wait.ts";
import { Core, INSIDE } from "./core.ts";
import { iperf3, makePki, Network, ping, StrongswanGateway, SUBSCRIBER } from "./peers/index.ts";

describe("against our core", () => {
  const core = new Core({ devices: 2, internet: { nat: true } });
  const { lab } = core;

  test.each(["aes128gcm16", "aes128-sha256"])(
    "it pings and runs iperf3 with %s, and its leaving frees everything",
    async (esp) => {
      const { device: namespace, core: far } = core.network;
      const [card, phone] = [await lab.add(), await core.phone()];
      const { ipv4, log } = await core.attach(phone, card, { esp, pcscf: true });
      expect(log).toContain(`received P-CSCF server IP ${INSIDE.ipv4}`);
      expect((await ping(namespace, INSIDE.ipv4)).received).toBe(3);
      for (const reverse of [false, true])
        expect((await iperf3(namespace, far, INSIDE.ipv4, { reverse })).bytes).toBeGreaterThan(100_000);
      expect(await lab.json("sessions", "list")).toMatchObject([
        { imsi: card.imsi, apn: "internet", ipv4, childSas: 1 },
      ]);
      expect(await lab.counts()).toMatchObject({ registrations: 1, addresses: 1 });
      await phone.detach("phone");
      await lab.empty();
    },
  );

  test("sessions abort makes it see a Delete", async () => {
    const [card, phone] = [await lab.add(), await core.phone()];
    await core.attach(phone, card);
    await lab.json("sessions", "abort", card.imsi);
    await phone.waitForLog(/received DELETE for IKE_SA/);
    await lab.empty();
  });

  test("it resynchronizes, takes EAP alone, and comes back under its pseudonym", async () => {
    const [card, phone] = [await lab.add(), await core.phone({ checkSqn: true, privacy: true })];
    const eapOnly = { ca: undefined, settings: { send_certreq: false } };
    const { log } = await core.attach(phone, card, eapOnly);
    expect(log).toMatch(/SYNCHRONIZATION_FAILURE[^]*with EAP successful/);
    const identity = `${/storing pseudonym '([^'@]+)/.exec(log)?.[1]}@nai.epc.mnc001.mcc001.3gppnetwork.org`;
    await phone.stop();
    await core.attach(await core.phone(), card, { identity });
    expect(await lab.json("sessions", "list")).toMatchObject([{ imsi: card.imsi }]);
  });

  test("tshark opens the exported capture of its attach down to EAP-AKA", async () => {
    const [card, phone] = [await lab.add(), await core.phone()];
    await core.attach(phone, card);
    await phone.rekeyIke("phone");
    await phone.detach("phone");
    await lab.flow(card.imsi, { name: "purge" });
    await lab.json("trace", card.imsi, "--pcap", "capture");
    const folder = join(lab.folder, "capture");
    const { stdout } = await run("tshark", ["-V", "-r", join(folder, "signalling.pcapng")], {
      env: { ...process.env, WIRESHARK_CONFIG_DIR: folder },
    });
    expect(stdout).toMatch(/EAP-AKA Subtype: AKA-Challenge[^]*AT_RES[^]*CREATE_CHILD_SA[^]*Payload: Delete/);
    expect(stdout).not.toMatch(/Malformed|incorrect/);
  });

  test("a 3 KB message crosses over UDP and TCP, and what may not be fragmented draws the too-big error", async () => {
    const { device, core: far } = core.network;
    await core.attach(await core.phone(), await lab.add(), { families: ["ipv4", "ipv6"] });
    const echo = `const {createSocket}=require("dgram"),udp=createSocket("udp4").bind(5060);udp.on("message",(m,a)=>udp.send(m,a.port,a.address));
      require("net").createServer((c)=>c.pipe(c)).listen(5060,()=>console.log("up"))`;
    const server = far.spawn(process.execPath, ["-e", echo]);
    onTestFinished(async () => void (await server.stop()));
    await server.waitForLog(/up/);
    for (const protocol of ["udp", "tcp"]) {
      const script = `exec 3<>/dev/${protocol}/${INSIDE.ipv4}/5060; head -c 3072 /dev/zero >&3; head -c 3072 <&3 | wc -c`;
      expect(await device.must("bash", ["-c", script]), protocol).toBe("3072\n");
    }
    const [{ ipv4 }] = await lab.json("sessions", "list");
    expect((await ping(far, ipv4, { size: 1450, dontFragment: true, count: 1 })).log).toMatch(/mtu ?= ?1400/);
    expect((await ping(device, INSIDE.ipv6, { size: 3000 })).received).toBe(3);
  });

  test("with NAT it reaches a host that has no route to the pool", async () => {
    const outside = core.network.devices[1];
    await core.attach(await core.phone(), await lab.add(), { children: ["192.0.2.3/32"] });
    expect((await ping(core.network.device, outside.ipv4)).received).toBe(3);
    expect((await lab.json("sessions", "list"))[0].downlinkBytes).toBe(3 * 84);
  });

  test("a stopped lab leaves no device, route, table or forwarding behind", async () => {
    const { core: far } = core.network;
    const look = async () =>
      await far.must("sh", [
        "-c",
        "ip -br link; ip route; ip -6 route; nft list tables; cat /proc/sys/net/ipv4/ip_forward",
      ]);
    expect(await look()).toMatch(/wlc[^]*198\.18\.0\.0\/16[^]*wlancore_nat[^]*1\n$/);
    await lab.stop();
    expect(await look()).not.toMatch(/wlc|198\.18|2001:db8:45|wlancore|1\n$/);
  });
});

describe("with ESP as IP protocol 50 allowed", () => {
  const core = new Core({ epdg: { plainEsp: true } });

  test("the gateway signals no NAT, and still takes strongSwan's ESP in UDP", async () => {
    const { log } = await core.attach(await core.phone(), await core.lab.add());
    expect(log).not.toContain("remote host is behind NAT");
    expect((await ping(core.network.device, INSIDE.ipv4)).received).toBe(3);
  });
});

test.each(["aes128gcm16", "aes128-sha256"])(
  "attach --gateway pings and runs iperf3 through strongSwan's gateway with %s",
  async (esp) => {
    const network = await Network.create();
    onTestFinished(() => network.close());
    const { host, pki, ...gateway } = await StrongswanGateway.start(network.core);
    const { imsi, k, opc } = SUBSCRIBER;
    const args = [
      ...WLANCORE.slice(1),
      "attach",
      imsi,
      "--gateway",
      network.core.ipv4,
      "--k",
      k,
      "--opc",
      opc,
      "--apn",
      "internet",
      "--esp",
      esp,
      "--json",
    ];
    const stranger = await makePki(network.core, ["internet"]);
    const refused = await network.device.run(WLANCORE[0], [...args, "--ca", stranger.ca]);
    expect([refused.code, JSON.parse(refused.stdout).cause]).toEqual([1, "untrusted-certificate"]);

    const device = network.device.spawn(WLANCORE[0], [
      ...args,
      "--ca",
      pki.ca,
      "--ping",
      "--tun",
      "ue0",
      "--route",
      "198.51.100.0/24",
    ]);
    expect(await until("the tunnel", () => JSON.parse(device.stdout))).toMatchObject({
      ok: true,
      esp,
      ipv4: "198.18.0.1",
      ping: { received: 3 },
    });
    expect((await ping(network.device, host.ipv4)).received).toBe(3);
    expect((await iperf3(network.device, network.core, host.ipv4)).bytes).toBeGreaterThan(100_000);
    expect((await device.stop("SIGINT")).code).toBe(0);
    await gateway.process.waitForLog(/received DELETE for IKE_SA/);
  },
);
