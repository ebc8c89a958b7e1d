// count-tests.js BROKEN_STEPS REPORT…: prints the totals of vitest's JSON reports.
import { existsSync, readFileSync } from "node:fs";

const [brokenSteps, ...files] = process.argv.slice(2);
const reports = files.filter(existsSync).map((file) => JSON.parse(readFileSync(file, "utf8")));
const total = (key) => reports.reduce((sum, report) => sum + report[key], 0);
const skipped = total("numPendingTests");
// A step can break with no test failing: a lint error, or a file that does not load.
const failed = total("numFailedTests") || Number(brokenSteps);
console.log(`${total("numPassedTests")} passed, ${failed} failed${skipped ? `, ${skipped} skipped` : ""}`);
