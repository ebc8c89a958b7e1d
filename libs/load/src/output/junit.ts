import Builder from "fast-xml-builder";
import type { LoadResult } from "../result.ts";
import { checkText, printable } from "./format.ts";
import { summaryText } from "./text.ts";

/** One test case for each check. */
export function junitXml(result: LoadResult): string {
  const { scenario, verdict, seconds, startedAt } = result;
  const name = printable(scenario.name);
  const failures = verdict.checks.filter(({ ok }) => !ok).length;
  const totals = {
    "@_tests": verdict.checks.length,
    "@_failures": failures,
    "@_errors": 0,
    "@_time": seconds,
  };
  const testcase = verdict.checks.map((check) => ({
    "@_classname": `wlancore.load.${name}`,
    "@_name": printable(check.name),
    ...(!check.ok && {
      failure: {
        "@_message": printable(checkText(check)),
        "#text": check.devices.map(({ imsi, detail }) => printable(`${imsi}: ${detail}`)).join("\n"),
      },
    }),
  }));
  const testsuite = {
    "@_name": name,
    ...totals,
    "@_timestamp": startedAt,
    testcase,
    "system-out": summaryText(result),
  };
  const options = {
    ignoreAttributes: false,
    format: true,
    suppressEmptyNode: true,
    suppressBooleanAttributes: false,
  };
  return new Builder(options).build({
    "?xml": { "@_version": "1.0", "@_encoding": "UTF-8" },
    testsuites: { ...totals, testsuite },
  });
}
