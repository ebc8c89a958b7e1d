import type { Consistency } from "@wlancore/api";
import { explain } from "@wlancore/causes";
import type { Command } from "commander";
import { whole } from "../arguments.ts";
import { Context, subcommand } from "../context.ts";
import { describeFailure } from "../failure.ts";
import { printable } from "../output.ts";

export function addAuditCommand(program: Command): void {
  subcommand(
    program,
    "audit",
    "Check that the services agree on what they hold, and that no event is stuck; exit 1 if not",
    "audit",
  )
    .option("--settle <seconds>", "how long something must stay wrong to count (default: 25)", whole(1, 45))
    .action(async (query: { settle?: number }, command: Command) => {
      const context = new Context(command);
      const ask = async (): Promise<Consistency> => context.client().get("/consistency", query);
      const report = await ask().catch(notAudited);
      context.answer(report, reportText);
      if (!report.ok) process.exitCode = 1;
    });
}

/** A core that does not answer gives a report too, which is also the usual document of a failure. */
function notAudited(error: unknown): Consistency {
  const { status, text, ...problem } = describeFailure(error);
  if (status !== 1) throw error;
  const finding = { kind: "not-audited", detail: text, remedy: "" };
  return { ok: false, ...problem, findings: [finding], found: { [finding.kind]: 1 }, checked: {} };
}

function reportText({ ok, findings, found, checked }: Consistency): string {
  const sections = Object.entries(found).map(([kind, count]) => {
    const listed = findings.filter((finding) => finding.kind === kind);
    return [
      `${kind}: ${explain(kind)?.summary ?? ""}`,
      ...listed.map(({ imsi, detail }) => `- ${printable(imsi ? `${imsi}: ${detail}` : detail)}`),
      count > listed.length && `- and ${(count - listed.length).toLocaleString("en")} more`,
      listed[0]?.remedy,
    ]
      .filter(Boolean)
      .join("\n");
  });
  const counts = Object.entries(checked).map(
    ([name, count]) => `${name.replace("wlanS", "WLAN s")} ${count.toLocaleString("en")}`,
  );
  if (counts.length > 0)
    sections.push(`${ok ? "The core is consistent. " : ""}Checked: ${counts.join(", ")}.`);
  return sections.join("\n\n");
}
