import { PassThrough } from "node:stream";
import {
  generated,
  importReport,
  imsi,
  line,
  MAX_PAGE,
  subscriberChange,
  type ImportLine,
  type ImportReport,
  type Subscriber,
} from "@wlancore/api";
import { Refusal, valueOf } from "@wlancore/platform";
import { z } from "zod";
import { problemOf, type Api } from "../http.ts";
import type { ImportOptions, Imports } from "../imports.ts";
import type { Subscribers } from "../subscribers.ts";

/** The readers' own bound. */
const MAX_FILE_BYTES = 256 << 20;
const MAX_GENERATED = 1_000_000;
const NDJSON = "application/x-ndjson";

/** Its readers are slow to load, and most consoles never need them. */
const files = (): Promise<typeof import("@wlancore/subscriber-files")> =>
  import("@wlancore/subscriber-files");

export function bulkRoutes(api: Api, subscribers: Subscribers, imports: Imports): void {
  api.post(
    "/subscribers/import",
    {
      bodyLimit: MAX_FILE_BYTES,
      schema: {
        summary: "Import a file, all rows or none",
        description: `The body is the file. With \`Accept: ${NDJSON}\`, lines of progress come before the report.`,
        consumes: ["application/octet-stream"],
        querystring: z.object({ dryRun: z.stringbool().default(false) }),
        response: { 200: importReport },
      },
    },
    async ({ body, query, headers }, reply) => {
      if (!Buffer.isBuffer(body))
        throw new Refusal("invalid-request", "send the file as the body, as application/octet-stream");
      const read = valueOf(await (await files()).readSubscribers(body));
      const store = async (progress?: ImportOptions["progress"]): Promise<ImportReport> => {
        const report = await imports.run(read.subscribers, { ...query, progress });
        return { ...report, format: read.format, warnings: [...read.warnings, ...report.warnings] };
      };
      if (headers.accept !== NDJSON) return store();
      const lines = new PassThrough();
      const write = (value: ImportLine): boolean => lines.write(`${JSON.stringify(value)}\n`);
      void store((done, total) => write({ progress: { done, total } }))
        .then(
          (report) => write({ report }),
          (error: unknown) => write({ problem: problemOf(Refusal.from(error)) }),
        )
        .finally(() => lines.end());
      return reply.type(NDJSON).send(lines as never);
    },
  );

  const querystring = z.object({
    format: z.enum(["json", "csv"]).default("json"),
    secrets: z.stringbool().default(false),
  });
  api.get(
    "/subscribers/export",
    { schema: { summary: "All subscribers, as a file that an import takes", querystring } },
    async ({ query }, reply) => {
      const all: Subscriber[] = [];
      for (let after: string | null | undefined; after !== null;) {
        const page = await subscribers.list({ after, limit: MAX_PAGE, secrets: query.secrets });
        all.push(...page.items);
        after = page.next;
      }
      const type = query.format === "csv" ? "text/csv" : "application/json";
      return reply
        .type(`${type}; charset=utf-8`)
        .send(Buffer.from((await files()).writeSubscribers(all, query.format)));
    },
  );

  const order = subscriberChange
    .pick({ name: true, sim: true, apns: true })
    .extend({ count: z.int().min(1).max(MAX_GENERATED), firstImsi: imsi.optional() });
  api.post(
    "/subscribers/generate",
    {
      schema: {
        summary: "Add test subscribers with random keys; none may exist yet",
        body: order,
        response: { 200: generated },
      },
    },
    ({ body: { count, firstImsi, ...terms } }) => imports.generate(count, firstImsi, terms),
  );

  const selection = z.strictObject({ first: imsi, last: imsi, name: line(200).min(1) });
  api.post(
    "/subscribers/delete",
    {
      schema: {
        summary: "Delete the subscribers of a range that have one name",
        body: selection,
        response: { 200: z.object({ deleted: z.int() }) },
      },
    },
    async ({ body: { first, last, name } }) => ({ deleted: await imports.deleteNamed(first, last, name) }),
  );
}
