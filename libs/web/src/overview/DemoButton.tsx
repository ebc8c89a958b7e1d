import { Button } from "@mantine/core";
import type { DemoAttach, Page, TraceSummary } from "@wlancore/api";
import { explain } from "@wlancore/causes";
import { Smartphone } from "lucide-react";
import type { ReactNode } from "react";
import { api } from "../api/client.ts";
import { useAction, useReadOnly } from "../api/hooks.ts";
import { notifyWarning } from "../components/notify.tsx";
import type { Query } from "../query.ts";
import { href, traceHref } from "../route.ts";

const POLLS = 25;
const POLL_MS = 200;

async function latestAttach(filter: Query): Promise<TraceSummary | undefined> {
  const { items } = await api<Page<TraceSummary>>("/traces", {
    query: { ...filter, name: "attach", limit: 1 },
  });
  return items[0];
}

/** A trace is stored a moment after its flow ends. If none comes, the subscriber's list is the next best. */
async function findTrace(imsi: string, since: number | undefined): Promise<string> {
  for (let poll = 0; poll < POLLS; poll++) {
    const found = await latestAttach({ imsi, since });
    if (found) return traceHref(found.traceId);
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
  return href("/traces", { imsi });
}

async function attachDemo(): Promise<string | undefined> {
  const before = await latestAttach({});
  const { ok, imsi, ipv4, cause } = await api<DemoAttach>("/demo/attach", { method: "POST" });
  location.assign(await findTrace(imsi, before?.position));
  if (ok) return `The demo device has a tunnel${ipv4 ? `, and the address ${ipv4}` : ""}.`;
  notifyWarning(`The demo device did not attach: ${cause ?? "no cause given"}`, explain(cause)?.remedy ?? "");
  return undefined;
}

export function DemoButton(): ReactNode {
  const attach = useAction(attachDemo);
  return (
    <Button
      leftSection={<Smartphone />}
      disabled={useReadOnly()}
      loading={attach.isPending}
      onClick={() => attach.mutate()}
    >
      Attach a demo device
    </Button>
  );
}
