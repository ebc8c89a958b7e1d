import { expect, test } from "vitest";
import { compareResults, comparisonText, junitXml, reportHtml, summaryText } from "../index.ts";
import { runOutside } from "../testing/runs.ts";

const NAME = `<script>alert("&")</script>`;

async function run(maxChildSas: number) {
  const scenario = { name: NAME, device: { childSas: 3 }, limits: { childSas: 2 } };
  return (await runOutside({ maxChildSas }, scenario)).result;
}

test("every form of a failed run names the check and the devices, and keeps text as text", async () => {
  const result = { ...(await run(3)), warnings: ["a \u001b[31mwarning"] };
  const [text, xml, html] = [summaryText, junitXml, reportHtml].map((form) => form(result));
  const [{ imsi }] = result.verdict.checks[0].devices;
  for (const form of [text, xml, html]) expect(form).toMatch(new RegExp(`child-sa-limit[^]*${imsi}`));
  for (const form of [xml, html]) expect(form).not.toContain("<script");
  for (const form of [text, xml]) expect(form).not.toContain("\u001b");
  expect(text).toMatch(/and 5 more[^]*Verdict: FAILED \(child-sa-limit\)$/);
  expect(xml).toContain(`tests="${result.verdict.checks.length}" failures="1"`);
  expect(xml.match(/<failure /g)).toHaveLength(1);
  expect(html.match(/<svg/g)?.length).toBeGreaterThanOrEqual(5);
  expect(html).not.toMatch(/\b(src|href)=/);
});

test("a comparison has the change of each figure, and the checks that differ", async () => {
  const comparison = compareResults(await run(2), await run(3));
  expect(comparison.figures).toContainEqual({
    name: "child SAs established",
    before: 20,
    after: 30,
    changePercent: 50,
  });
  const text = comparisonText(comparison);
  expect(text).toMatch(/^child-sa-limit +passed +FAILED$/m);
  expect(text).toMatch(/^child SAs refused +10 +0 +-100%$/m);
  expect(text).not.toContain("packets-flow");
});
