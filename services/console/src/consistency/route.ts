import { setTimeout as pause } from "node:timers/promises";
import { consistency, consistencyQuery, type Consistency } from "@wlancore/api";
import { CAUSES, FINDING_KINDS } from "@wlancore/causes";
import { gathered, Refusal, type Flows, type Platform } from "@wlancore/platform";
import type { Config } from "../config.ts";
import type { Api } from "../http.ts";
import type { Tables } from "../schema.ts";
import { examine, type Examination, type Witness } from "./examine.ts";
import { groupBy } from "./judge.ts";
import { Survey } from "./survey.ts";

const MAX_LISTED = 100;
const MAX_ASKING = 64;

export function consistencyRoute(api: Api, platform: Platform<Tables>, config: Config): void {
  const survey = new Survey(platform, config);
  let last: Consistency | undefined;
  platform.metrics.gaugeFrom("audit_findings", "What this console's last audit found.", ["kind"], () =>
    last ? FINDING_KINDS.map((kind) => [{ kind }, last?.found[kind] ?? 0]) : [],
  );
  // One at a time. Those who ask meanwhile share the next, so that no answer is older than its question.
  const shared = gathered(async (settles: number[]) => {
    const report = (last = await audit(survey, platform.flows, Math.max(...settles)));
    return settles.map(() => report);
  });
  let asking = 0;
  api.get(
    "/consistency",
    {
      schema: {
        summary: "Check that the services agree on what they hold, and that no event is stuck",
        querystring: consistencyQuery,
        response: { 200: consistency },
      },
    },
    ({ query }) => {
      if (asking >= MAX_ASKING) throw new Refusal("overloaded", `${MAX_ASKING} calls await an audit already`);
      asking++;
      return shared(query.settle).finally(() => asking--);
    },
  );
}

async function audit(witness: Witness, flows: Flows, settleSeconds: number): Promise<Consistency> {
  const flow = flows.start("audit", {});
  const clock = { now: () => performance.now(), pause: (ms: number) => pause(ms, undefined, { ref: false }) };
  const examination = await flow
    .run(() => examine(witness, clock, settleSeconds * 1000))
    .catch((error: unknown): Examination => ({
      findings: [{ kind: "not-audited", detail: Refusal.from(error).message }],
      checked: {},
    }));
  const report = reportOf(examination);
  const [first] = examination.findings;
  flow.set({ ...report.checked, ...report.found });
  if (first) flow.fail(first.kind, first.detail);
  else flow.succeed();
  return report;
}

export function reportOf({ findings, checked }: Examination): Consistency {
  const distinct = new Map(findings.map((each) => [`${each.imsi ?? ""} ${each.detail}`, each]));
  const byKind = [...groupBy([...distinct.values()], ({ kind }) => kind)];
  return {
    ok: findings.length === 0,
    findings: byKind
      .flatMap(([, all]) => all.slice(0, MAX_LISTED))
      .map(({ kind, imsi, detail }) => ({ kind, imsi, detail, remedy: CAUSES[kind].remedy })),
    found: Object.fromEntries(byKind.map(([kind, { length }]) => [kind, length])),
    checked,
  };
}
