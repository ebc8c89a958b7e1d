import fc from "fast-check";

/** What either end may do in one step of a random schedule. */
export const ANY_ACTION = {
  side: fc.constantFrom("device", "gateway"),
  action: fc.constantFrom(
    "rekey-child",
    "rekey-ike",
    "check-liveness",
    "add-child",
    "delete-children",
    "move",
  ),
};
