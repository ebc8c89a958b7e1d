import { Badge } from "@mantine/core";
import type { AuditEntry } from "@wlancore/api";
import type { ReactNode } from "react";
import { usePages } from "../api/hooks.ts";
import { DataTable, type Column } from "../components/DataTable.tsx";
import { Page } from "../components/layout.tsx";
import { Mono, Time } from "../components/text.tsx";

const COLUMNS: Column<AuditEntry>[] = [
  { title: "Time", cell: ({ at }) => <Time at={at} /> },
  { title: "From", cell: ({ address }) => <Mono>{address}</Mono> },
  { title: "Method", cell: ({ method }) => <Mono>{method}</Mono> },
  { title: "Path", cell: ({ path }) => <span className="mono wrap">{path}</span> },
  { title: "Fields", cell: ({ detail }) => <span className="wrap">{detail}</span> },
  { title: "Status", cell: ({ status }) => <Badge color={status < 400 ? "teal" : "red"}>{status}</Badge> },
];

export function AuditPage(): ReactNode {
  const rows = usePages<AuditEntry>("/audit");
  return (
    <Page title="Audit log" note="What was changed through the admin API, newest first">
      <DataTable
        label="Audit log"
        rows={rows}
        columns={COLUMNS}
        keyOf={({ id }) => id}
        empty="Nothing has been changed."
      />
    </Page>
  );
}
