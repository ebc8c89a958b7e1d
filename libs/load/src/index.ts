export type * from "./api.ts";
export { mergeResults } from "./merge.ts";
export { compareResults, comparisonText, type Comparison } from "./output/compare.ts";
export { junitXml } from "./output/junit.ts";
export { reportHtml } from "./output/report.ts";
export { progressText, summaryText } from "./output/text.ts";
export { parseResult, type Check, type Latency, type LoadResult } from "./result.ts";
export { runLoad } from "./run/run.ts";
export { scenarioFromFlags, scenarioSchema, type Flags, type Scenario } from "./scenario.ts";
