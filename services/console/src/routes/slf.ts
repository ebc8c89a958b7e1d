import { imsi, line, ranges } from "@wlancore/api";
import { isRefusal } from "@wlancore/platform";
import { z } from "zod";
import type { Core } from "../core.ts";
import type { Api } from "../http.ts";
import { rehome } from "../rehoming.ts";

const params = z.object({ first: imsi, last: imsi });
const response = { 200: z.object({ moved: z.int().describe("Subscribers that went to another HSS") }) };

export function slfRoutes(api: Api, core: Core): void {
  api.get("/slf/ranges", { schema: { summary: "List the IMSI ranges", response: { 200: ranges } } }, () =>
    core.slf.ListRanges({}),
  );
  api.put(
    "/slf/ranges/:first/:last",
    {
      schema: {
        summary: "Give a range to an HSS, and move its subscribers there",
        params,
        body: z.strictObject({ hss: line(64) }),
        response,
      },
    },
    async ({ params: { first, last }, body: { hss } }) => {
      await core.slf.SetRange({ first, last, hss });
      return { moved: await rehome(core, first, last) };
    },
  );
  api.delete(
    "/slf/ranges/:first/:last",
    {
      schema: {
        summary: "Remove a range, and move its subscribers to where they now belong",
        params,
        response,
      },
    },
    async ({ params: { first, last } }) => {
      try {
        await core.slf.RemoveRange({ first, last });
      } catch (error) {
        // An earlier removal may have been cut short, and left subscribers behind.
        const moved = isRefusal(error, "not-found") ? await rehome(core, first, last) : 0;
        if (moved === 0) throw error;
        return { moved };
      }
      return { moved: await rehome(core, first, last) };
    },
  );
  api.get(
    "/slf/locations/:imsi",
    {
      schema: {
        summary: "Say which HSS holds an IMSI",
        params: z.object({ imsi }),
        response: { 200: z.object({ imsi, hss: z.string() }) },
      },
    },
    async (request) => ({ ...request.params, hss: await core.locate(request.params.imsi) }),
  );
}
