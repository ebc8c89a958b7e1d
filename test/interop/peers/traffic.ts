import type { Namespace } from "./namespace.ts";

/** Fewer are sent one by one. */
const STREAM = { from: 4, deadlineSeconds: 45 };

export interface PingOptions {
  count?: number;
  /** Octets of payload. */
  size?: number;
  intervalSeconds?: number;
  /** An address or an interface: picks the tunnel where there are several. */
  source?: string;
  dontFragment?: boolean;
  timeoutSeconds?: number;
}

export interface PingResult {
  sent: number;
  received: number;
  roundTripsMs: number[];
  log: string;
}

/** With no route to the address, nothing is sent. */
export async function ping(
  namespace: Namespace,
  address: string,
  options: PingOptions = {},
): Promise<PingResult> {
  const { count = 3 } = options;
  if (count === 1 || count >= STREAM.from) return runPing(namespace, address, options);
  // After its first reply, ping waits only two round trips for the last. On a busy machine that would count as a loss.
  const first = await runPing(namespace, address, { ...options, count: 1 });
  const rest = await (first.received ? ping : runPing)(namespace, address, { ...options, count: count - 1 });
  return {
    sent: first.sent + rest.sent,
    received: first.received + rest.received,
    roundTripsMs: [...first.roundTripsMs, ...rest.roundTripsMs],
    log: first.log + rest.log,
  };
}

async function runPing(namespace: Namespace, address: string, options: PingOptions): Promise<PingResult> {
  const { count = 3, size = 56, intervalSeconds = 0.05, timeoutSeconds = 2, source, dontFragment } = options;
  const args = ["-n", `-c${count}`, `-s${size}`, `-i${intervalSeconds}`, `-W${timeoutSeconds}`];
  // With a deadline it sends on until it has that many replies, and so waits for the last. The extra ones don't count.
  if (count >= STREAM.from) args.push(`-w${STREAM.deadlineSeconds}`);
  if (source) args.push(`-I${source}`);
  if (dontFragment) args.push("-Mdo");
  const { stdout, stderr } = await namespace.run("ping", [...args, address]);
  const [, sent = 0, received = 0] = /(\d+) packets transmitted, (\d+) received/.exec(stdout) ?? [];
  const replies = [...stdout.matchAll(/icmp_seq=(\d+) ttl=\d+ time=([\d.]+) ms/g)];
  const asked = replies.filter(([, sequence]) => Number(sequence) <= count);
  return {
    sent: Math.min(Number(sent), count),
    received: Number(received) - (replies.length - asked.length),
    roundTripsMs: asked.map(([, , ms]) => Number(ms)),
    log: stdout + stderr,
  };
}

export interface IperfOptions {
  seconds?: number;
  /** The server sends. */
  reverse?: boolean;
  source?: string;
  args?: string[];
}

/** One TCP stream from `client` to `address` in `server`, counted by the receiver. Throws if it fails. */
export async function iperf3(
  client: Namespace,
  server: Namespace,
  address: string,
  { seconds = 1, reverse, source, args = [] }: IperfOptions = {},
): Promise<{ bytes: number; bitsPerSecond: number }> {
  const listener = server.spawn("iperf3", ["--server", "--one-off", "--forceflush", `--bind=${address}`]);
  try {
    await listener.waitForLog(/Server listening/);
    const flags = ["--json", `--client=${address}`, `--time=${seconds}`, "--connect-timeout=5000", ...args];
    if (reverse) flags.push("--reverse");
    if (source) flags.push(`--bind=${source}`);
    const report = JSON.parse(await client.must("iperf3", flags, { timeout: (seconds + 30) * 1000 }));
    if (report.error) throw new Error(`iperf3: ${report.error}`);
    return { bytes: report.end.sum_received.bytes, bitsPerSecond: report.end.sum_received.bits_per_second };
  } finally {
    await listener.stop();
  }
}
