// Can the tests fail? Takes out one safeguard at a time, in a copy, and expects its test to turn red.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/lab.ts";
import { Copy } from "./copy.ts";
import { MUTATIONS, type Mutation } from "./mutations.ts";

const original = ({ file }: Mutation, root: string): string => readFileSync(join(root, file), "utf8");

function mutated(mutation: Mutation, source: string): string {
  return mutation.edits.reduce((text, [from, to]) => {
    const parts = text.split(from);
    if (parts.length === 2) return parts.join(to);
    throw new Error(
      `${mutation.name} no longer applies: ${mutation.file} has \`${from}\` ${parts.length - 1} times, not once. ` +
        "Mend test/mutations/mutations.ts.",
    );
  }, source);
}

/** Red means nothing of a test that is red anyway. */
async function expectGreen(copy: Copy, mutations: Mutation[]): Promise<void> {
  for (const file of new Set(mutations.map(({ test }) => test[0]))) {
    const names = mutations.filter(({ test }) => test[0] === file).map(({ test }) => test[1]);
    for (const [i, { passed, failures, log }] of (await copy.test(file, names)).entries())
      if (passed === 0 || failures.length > 0)
        throw new Error(
          `${log}\nWithout any mutation, "${names[i]}" in ${file} is missing or does not pass.`,
        );
    console.log(`green     ${file}, unchanged`);
  }
}

async function isCaught(copy: Copy, mutation: Mutation): Promise<boolean> {
  const [file, name] = mutation.test;
  const source = original(mutation, copy.folder);
  copy.write(mutation.file, mutated(mutation, source));
  // Labs run the build, and unit tests the source.
  if (file.startsWith("test/")) await copy.build();
  const [{ passed, failures, log }] = await copy.test(file, [name]);
  copy.write(mutation.file, source);
  if (passed + failures.length === 0)
    throw new Error(`${log}\nWith ${mutation.name}, "${name}" did not run.`);
  const verdict = failures.length > 0 ? "caught  " : "SURVIVED";
  console.log(`${verdict}  ${mutation.name}: "${name}"\n          ${failures[0] ?? "It still passes."}`);
  return failures.length > 0;
}

const wanted = process.argv.slice(2);
const known = MUTATIONS.map(({ name }) => name);
if (wanted.some((name) => !known.includes(name))) {
  console.error(`npm run test:mutations -- [NAME]...\nThe names are ${known.join(", ")}.`);
  process.exit(2);
}
const chosen = MUTATIONS.filter(({ name }) => wanted.length === 0 || wanted.includes(name));
const interruption = new AbortController();
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => interruption.abort());

let copy: Copy | undefined;
try {
  for (const mutation of chosen) mutated(mutation, original(mutation, ROOT));
  copy = new Copy(interruption.signal);
  await expectGreen(copy, chosen);
  let caught = 0;
  for (const mutation of chosen) if (await isCaught(copy, mutation)) caught++;
  console.log(`${caught} of ${chosen.length} mutations turned their test red.`);
  if (caught < chosen.length) process.exitCode = 1;
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
} finally {
  copy?.remove();
}
