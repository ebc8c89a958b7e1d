import { Failure } from "../failure.ts";
import type { State } from "./state.ts";

/** Of the state folder. It rises with any change that the release before could not open. */
export const FORMAT = 1;

/** An older folder is migrated as its services start. A newer one must not be touched. */
export function claimFormat(state: State): void {
  const found = state.readJson("format") ?? FORMAT;
  if (typeof found !== "number" || found > FORMAT)
    throw new Failure(
      `${state.folder} has format ${JSON.stringify(found)}, and this release opens up to ${FORMAT}; use a later release, or give --state another folder.`,
    );
  if (state.readJson("format") !== FORMAT) state.writeJson("format", FORMAT);
}
