// Covers: ue
import { randomUUID } from "node:crypto";
import { rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ConfigError } from "@wlancore/platform/config";
import { stringify } from "yaml";
import { select } from "../../../libs/ue/src/select/select.ts";
import { loadWorld, parseWorld } from "../../../libs/ue/src/select/world.ts";
import { LOCATION, POLICIES } from "../policies.ts";
import { check, texts, times, type Family } from "../target.ts";

const sim = {
  imsi: "001010000000001",
  equivalentHomes: ["00102"],
  userWlans: ["Home"],
  operatorPlmns: ["26201"],
};
const networks = [
  {
    name: "Home",
    plmns: ["00101"],
    trust: "untrusted",
    bssid: "02:00:00:00:00:01",
    radius: { server: "127.0.0.1:1812", secret: "s" },
  },
  {
    name: "Cafe",
    hidden: true,
    plmns: ["26201", "00102"],
    mobility: ["nbm"],
    gateways: [{ plmn: "26201", address: "127.0.0.1:500" }],
  },
];
const time = "2030-01-01T12:00";
const WORLDS = [
  { sim, networks, time, place: LOCATION, andsf: POLICIES },
  {
    sim,
    networks,
    time,
    mode: "manual",
    choice: { plmn: "26201", network: "Cafe" },
    device: { gateway: "pdg", apn: "ims" },
  },
  {
    sim,
    networks,
    time,
    current: { plmn: "26201" },
    reselect: true,
    handover: { plmn: "00101", addresses: ["10.0.0.1"] },
  },
];

const SMALL = JSON.stringify({ sim, networks });

/** A refusal is a ConfigError. */
function selects(input: Buffer, read = () => parseWorld(input.toString())): boolean {
  try {
    select(read(), "2030-01-01T12:00:00");
    return true;
  } catch (error) {
    if (error instanceof ConfigError) return false;
    throw error;
  }
}

function loads(input: Buffer): boolean {
  const file = join(tmpdir(), `wlancore-${randomUUID()}.yaml`);
  writeFileSync(file, input);
  try {
    return selects(input, () => loadWorld(file));
  } finally {
    rmSync(file);
  }
}

export const targets: Family["targets"] = {
  file: {
    largest: 65_536,
    seeds() {
      const seeds = texts(...WORLDS.map((world) => stringify(world)), JSON.stringify(WORLDS[0]));
      check(
        seeds.every((seed) => selects(seed)),
        "the seeds are worlds",
      );
      return seeds;
    },
    run: selects,
  },
};

export const dimensions: Family["dimensions"] = {
  "networks in a world file": {
    most: 256,
    far: 1000,
    usual: 25,
    make: (n) =>
      Buffer.from(
        JSON.stringify({ sim, networks: times(n, (i) => ({ name: `net${i}`, plmns: ["26201"] })) }),
      ),
    accepts: selects,
  },
  "octets in a world file": {
    most: 2 ** 20,
    make: (n) => Buffer.from(`${SMALL} #`.padEnd(n, "x")),
    accepts: loads,
  },
  "tokens in a world file": {
    most: 100_000,
    large: true,
    make: (n) => Buffer.from(SMALL + "\n".repeat(n)),
    accepts: selects,
  },
};
