// TS 33.234 6.4.5
import { expect, test, vi } from "vitest";
import { IMSI, Lab, METHODS } from "./testing/lab.ts";

function forgotten(lab: Lab): Lab {
  lab.run();
  delete lab.memory.fast;
  lab.service.pseudonyms.clear();
  return lab;
}

test.each(METHODS)("with %s the IMSI goes out only with the user's consent", (method) => {
  const lab = forgotten(new Lab(method));
  const { pseudonym } = lab.memory;
  const refused = lab.run({ peer: { revealImsi: () => false } });
  expect(refused.peer).toMatchObject({ kind: "rejected", cause: "imsi-withheld" });
  expect(Buffer.concat(refused.packets).includes(IMSI)).toBe(false);
  expect(lab.memory.pseudonym).toEqual(pseudonym);
  expect(lab.run({ peer: { revealImsi: () => true } }).peer?.kind).toBe("accepted");
});

test("another method does not draw the IMSI out", () => {
  const run = forgotten(new Lab("aka")).run({
    peer: { methods: ["aka", "sim"], revealImsi: () => false },
    server: { methods: ["sim"], askIdentity: "always" },
  });
  expect([run.peer?.kind, Buffer.concat(run.packets).includes(IMSI)]).toEqual(["rejected", false]);
});

test("without a pseudonym, and with one that works, nobody is asked", () => {
  const [lab, revealImsi] = [new Lab("aka"), vi.fn(() => false)];
  for (let round = 0; round < 2; round++) {
    delete lab.memory.fast;
    expect(lab.run({ peer: { revealImsi }, server: { askIdentity: "always" } }).peer?.kind).toBe("accepted");
  }
  expect(revealImsi).not.toHaveBeenCalled();
});
