import {
  imsi,
  line,
  pageOf,
  paging,
  newSubscriber,
  storedSubscriber,
  subscriber,
  subscriberChange,
} from "@wlancore/api";
import { z } from "zod";
import type { Api } from "../http.ts";
import type { Subscribers } from "../subscribers.ts";

const params = z.object({ imsi });
const secrets = z.stringbool().default(false).describe("Include K and OPc");

export function subscriberRoutes(api: Api, subscribers: Subscribers): void {
  const search = line(200).optional().describe("The beginning of an IMSI or MSISDN, or a part of a name");
  api.get(
    "/subscribers",
    {
      schema: {
        summary: "List subscribers, by IMSI",
        querystring: z.object({ ...paging, secrets, search }),
        response: { 200: pageOf(subscriber) },
      },
    },
    ({ query }) => subscribers.list(query),
  );
  api.post(
    "/subscribers",
    { schema: { summary: "Add a subscriber", body: newSubscriber, response: { 201: storedSubscriber } } },
    async ({ body }, reply) => reply.status(201).send(await subscribers.add(body)),
  );
  api.get(
    "/subscribers/:imsi",
    {
      schema: {
        summary: "Show a subscriber",
        params,
        querystring: z.object({ secrets }),
        response: { 200: subscriber },
      },
    },
    (request) => subscribers.show(request.params.imsi, request.query.secrets),
  );
  api.patch(
    "/subscribers/:imsi",
    {
      schema: {
        summary: "Change a subscriber, and its live sessions",
        params,
        body: subscriberChange,
        response: { 200: storedSubscriber },
      },
    },
    (request) => subscribers.update(request.params.imsi, request.body),
  );
  api.delete(
    "/subscribers/:imsi",
    {
      schema: {
        summary: "Delete a subscriber, and end its sessions",
        params,
        response: { 200: z.object({ imsi, deleted: z.boolean() }) },
      },
    },
    async (request) => {
      await subscribers.delete(request.params.imsi);
      return { ...request.params, deleted: true };
    },
  );
}
