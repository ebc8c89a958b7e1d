import { fail, ok } from "@wlancore/bytes";
import { parsePlmn } from "@wlancore/identity";
import { parseEspProposals, parseIkeProposals } from "@wlancore/transforms";
import { Option, type Command } from "commander";
import {
  address,
  host,
  imsi,
  key,
  matching,
  parsedBy,
  port,
  prefix,
  repeated,
  seconds,
  sqn,
  whole,
} from "../arguments.ts";
import { Context, subcommand } from "../context.ts";
import type { AttachFlags } from "../device/flags.ts";

const plmn = parsedBy((text) => {
  const parsed = parsePlmn(text);
  return parsed ? ok(parsed) : fail("bad-plmn", "expected an MCC and MNC, such as 00101");
});

export function addAttachCommand(program: Command): void {
  const forTunnels = ["gateway", "dns", "apn", "ike", "esp", "ping", "tun", "childSas"];
  subcommand(
    program,
    "attach",
    "Attach one simulated device, to the lab or to any ePDG or AAA server",
    "attach 001010000000001 --apn ims --ping",
  )
    .argument("[imsi]", "left out with --modem or --no-card", imsi)
    .option("--emergency", "an emergency call: its NAI, and the emergency APN")
    .option("--hold <seconds>", "stay this long; Ctrl-C detaches", seconds)
    .addOption(
      new Option("--method <method>", "the EAP method (default: that of the card)").choices([
        "sim",
        "aka",
        "aka-prime",
      ]),
    )
    .option("--visited <mccmnc>", "the visited network", plmn)
    .option("--timeout <seconds>", "for the handshake", seconds, 15)
    .optionsGroup("The card (default: as the core has it):")
    .option("--k <hex>", "its key", key("--k"))
    .addOption(new Option("--opc <hex>", "its OPc, or TOPc for TUAK").argParser(key("--opc")).conflicts("op"))
    .option("--op <hex>", "its OP", key("--op"))
    .option("--sqn <n>", "the highest sequence number that it has seen", sqn)
    .option("--sim", "a SIM without a USIM application")
    .option("--plmn <mccmnc>", "its home (default: the IMSI's first five digits)", plmn)
    .option("--identities <file>", "keep its pseudonym and re-authentication identity here, from run to run")
    .option("--withhold-imsi", "give up, if it holds a pseudonym and the server asks for the IMSI")
    .optionsGroup("Another card, or none:")
    .addOption(
      new Option("--modem <device>", "use the SIM in the modem at this serial device").conflicts([
        "k",
        "opc",
        "op",
        "sqn",
        "sim",
        "identities",
      ]),
    )
    .option("--csim", "by +CSIM, which TS 33.234 6.7 does not allow, for a modem without +CEAP")
    .option("--pin <digits>", "its PIN, if it asks", matching(/^\d{4,8}$/, "4 to 8 digits"))
    .addOption(
      new Option(
        "--no-card",
        "an emergency call by --imei or --mac: EAP-TLS on Wi-Fi, then a tunnel",
      ).conflicts(["modem", "k", "identities"]),
    )
    .optionsGroup("A tunnel:")
    .option("--apn <name>", "default: the subscriber's first")
    .option("--ike <suite>", "as in strongSwan, such as aes128-sha256-modp2048", parsedBy(parseIkeProposals))
    .option("--esp <suite>", "such as aes128gcm16", parsedBy(parseEspProposals))
    .option("--ping", "ping the APN's gateway, or else the DNS server")
    .addOption(
      new Option("--ping-address <address>", "ping this instead").argParser(address).implies({ ping: true }),
    )
    .option("--tun <name>", "carry real traffic through this TUN device, until stopped")
    .option("--route <network>", "route this into the TUN device; repeatable", repeated(prefix))
    .option("--child-sas <n>", "ask for this many child SAs", whole(1, 1025))
    .addOption(new Option("--family <4|6>", "ask for only this kind of address").choices(["4", "6"]))
    .option(
      "--address <address>",
      "ask to keep this address, as in a handover; repeatable",
      repeated(address),
    )
    .option(
      "--imei <digits>",
      "given if the gateway asks",
      matching(/^\d{15,16}$/, "15 digits, or 16 for an IMEISV"),
    )
    .option("--user <name>", "for a private network's second authentication")
    .addOption(new Option("--password <password>", "its password").env("WLANCORE_PASSWORD"))
    .option("--initial-contact", "say that the device has no other tunnel")
    .option("--gateway <host[:port]>", "an ePDG other than the core's", host)
    .option("--natt-port <port>", "its NAT-T port, if that is not the only one", port)
    .addOption(
      new Option("--dns <host[:port]>", "find the gateway through this DNS server")
        .argParser(host)
        .conflicts("gateway"),
    )
    .option("--ca <file>", "the gateway's CA; with none, it proves itself by EAP alone")
    .addOption(new Option("--eap-only", "ask for no certificate").conflicts("ca"))
    .option("--gateway-name <name>", "a name that its certificate may have in place of the APN")
    .optionsGroup("Wi-Fi authentication, as device and access point:")
    .addOption(new Option("--wifi", "against the lab").conflicts(forTunnels))
    .addOption(new Option("--radius <host[:port]>", "against this server").argParser(host))
    .option("--secret <secret>", "the RADIUS secret")
    .option("--accounting-port <port>", "default: the next one", port)
    .option("--ssid <ssid>", "the radio network")
    .option("--mac <mac>", "the device's", matching(/^([0-9a-f]{2}[:-]){5}[0-9a-f]{2}$/i, "a MAC address"))
    .option("--realm <realm>", "in place of the home network's")
    .action(async (id: string | undefined, flags: AttachFlags, command: Command) => {
      // Only a device without a card needs both in one go.
      const clash = flags.radius && flags.card && forTunnels.find((name) => name in flags);
      if (clash)
        command.error(`error: --radius is for Wi-Fi alone, and cannot be used with the tunnel's ${clash}`);
      await (await import("../device/terminal.ts")).run(new Context(command), id, flags);
    });
}
