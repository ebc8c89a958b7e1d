export interface ChildSa {
  name: string;
  id: number;
  /** Such as INSTALLED, REKEYED or DELETED. */
  state: string;
  spiIn: string;
  spiOut: string;
  /** Such as `AES_CBC-128/HMAC_SHA2_256_128`. */
  suite: string;
  packetsIn: number;
  packetsOut: number;
  localTs: string[];
  remoteTs: string[];
}

export interface IkeSa {
  name: string;
  id: number;
  /** Such as CONNECTING or ESTABLISHED. */
  state: string;
  initiatorSpi: string;
  responderSpi: string;
  suite: string;
  localHost: string;
  remoteHost: string;
  remotePort: number;
  remoteId: string;
  /** The addresses that the gateway assigned. */
  ipv4?: string;
  ipv6?: string;
  children: ChildSa[];
}

type Section = Record<string, any>;

/** Reads the output of `swanctl --list-sas --pretty`. */
export function parseSas(output: string): IkeSa[] {
  const lines = output.split("\n").map((line) => line.trim());
  const sas: IkeSa[] = [];
  while (lines.length > 0) {
    if (lines.shift() !== "list-sa event {") continue;
    for (const [name, section] of Object.entries(readSection(lines))) sas.push(ikeSa(name, section));
  }
  return sas;
}

function readSection(lines: string[]): Section {
  const section: Section = {};
  for (let line = lines.shift(); line && line !== "}"; line = lines.shift()) {
    const [, key, value] = /^(\S+) (?:= ?)?(.*)$/.exec(line) ?? [];
    if (value === "{") section[key] = readSection(lines);
    else if (value === "[") section[key] = lines.splice(0, lines.indexOf("]") + 1).slice(0, -1);
    else section[key] = value;
  }
  return section;
}

function ikeSa(name: string, section: Section): IkeSa {
  const addresses: string[] = section["local-vips"] ?? section["remote-vips"] ?? [];
  return {
    name,
    id: Number(section.uniqueid),
    state: section.state,
    initiatorSpi: section["initiator-spi"],
    responderSpi: section["responder-spi"],
    suite: suite(section),
    localHost: section["local-host"],
    remoteHost: section["remote-host"],
    remotePort: Number(section["remote-port"]),
    remoteId: section["remote-id"],
    ipv4: addresses.find((address) => !address.includes(":")),
    ipv6: addresses.find((address) => address.includes(":")),
    children: Object.values<Section>(section["child-sas"] ?? {}).map(childSa),
  };
}

function childSa(section: Section): ChildSa {
  return {
    name: section.name,
    id: Number(section.uniqueid),
    state: section.state,
    spiIn: section["spi-in"],
    spiOut: section["spi-out"],
    suite: suite(section),
    packetsIn: Number(section["packets-in"]),
    packetsOut: Number(section["packets-out"]),
    localTs: section["local-ts"],
    remoteTs: section["remote-ts"],
  };
}

function suite(section: Section): string {
  const cipher = [section["encr-alg"], section["encr-keysize"]].filter(Boolean).join("-");
  return [cipher, section["integ-alg"], section["prf-alg"], section["dh-group"]].filter(Boolean).join("/");
}
