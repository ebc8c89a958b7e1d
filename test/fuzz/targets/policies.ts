// Covers: andsf
import { commandsFor, formatPolicies, MAX_ENTRIES, MAX_FILE_OCTETS, parsePolicies } from "@wlancore/andsf";
import { POLICIES, usePolicies } from "../policies.ts";
import { check, texts, times, type Family } from "../target.ts";

const RULE = "priority: 1, access: [{ technology: wlan, priority: 1 }]";

export const targets: Family["targets"] = {
  file: {
    largest: 65_536,
    seeds: () =>
      texts(
        formatPolicies(POLICIES),
        JSON.stringify(POLICIES),
        `policies:\n- &a { name: a, ${RULE} }\n- { <<: *a, name: b } # c\n`,
      ),
    run(input) {
      const set = parsePolicies(input);
      if (!set.ok) return;
      usePolicies(set.value);
      commandsFor(set.value, { serverId: "andsf.example", plmn: "00101", root: "./ANDSF" });
      check(parsePolicies(formatPolicies(set.value)).ok, "what is written can be read");
    },
  },
};

const accepts = (input: Buffer) => parsePolicies(input).ok;

export const dimensions: Family["dimensions"] = {
  "rules in a policy file": {
    most: MAX_ENTRIES,
    far: 2 * MAX_ENTRIES,
    usual: 20,
    large: true,
    make: (n) => Buffer.from(`policies:\n${times(n, (i) => `- { name: p${i}, ${RULE} }\n`).join("")}`),
    accepts,
  },
  "octets in a policy file": {
    most: MAX_FILE_OCTETS,
    make: (n) => Buffer.from("policies: [] #".padEnd(n, "x")),
    accepts,
  },
  "tokens in a policy file": {
    most: 250_000,
    far: 1_000_000,
    large: true,
    make: (n) => Buffer.from(`policies: []${"\n".repeat(n)}`),
    accepts,
  },
  "aliases in a policy file": {
    most: 1000,
    large: true,
    make: (n) =>
      Buffer.from(
        `policies:\n${times(Math.ceil(n / 200), (i) => `- { name: p${i}, ${RULE}, subscribers: [&a "001*"${", *a".repeat(Math.min(200, n - 200 * i))}] }\n`).join("")}`,
      ),
    accepts,
  },
};
