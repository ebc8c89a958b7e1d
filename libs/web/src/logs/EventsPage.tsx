import { Anchor, Group, Text } from "@mantine/core";
import type { BusEvent } from "@wlancore/api";
import type { ReactNode } from "react";
import { useResource } from "../api/hooks.ts";
import { DataTable, type Column } from "../components/DataTable.tsx";
import { Page } from "../components/layout.tsx";
import { Dimmed, Time } from "../components/text.tsx";
import { traceHref } from "../route.ts";

const LIMIT = 100;

const COLUMNS: Column<BusEvent>[] = [
  { title: "No.", align: "right", cell: ({ sequence }) => <Dimmed>{sequence}</Dimmed> },
  { title: "Time", cell: ({ at }) => <Time at={at} /> },
  {
    title: "Subject",
    cell: ({ subject }) => (
      <Text inherit fw={550}>
        {subject}
      </Text>
    ),
  },
  { title: "Fields", cell: ({ event }) => <EventFields event={event} /> },
  {
    cell: ({ traceId }) =>
      traceId && (
        <Anchor href={traceHref(traceId)} inherit>
          Trace
        </Anchor>
      ),
  },
];

/** The leaves that hold something, each under its own name. */
function leaves(name: string, value: unknown): [string, string][] {
  if (value === null || value === "") return [];
  if (typeof value === "string") return [[name, value]];
  if (typeof value !== "object" || Array.isArray(value)) return [[name, JSON.stringify(value)]];
  return Object.entries(value).flatMap(([key, inner]) => leaves(key, inner));
}

function EventFields({ event }: Pick<BusEvent, "event">): ReactNode {
  return (
    <Group gap="0 14px" className="mono wrap">
      {leaves("", event).map(([name, value], index) => (
        <span key={index}>
          <Dimmed>{name}</Dimmed> {value}
        </span>
      ))}
    </Group>
  );
}

export function EventsPage(): ReactNode {
  const { data, error } = useResource<{ items: BusEvent[] }>("/events", { limit: LIMIT });
  return (
    <Page title="Events" note={`The last ${LIMIT} facts and orders on the bus, newest first`}>
      <DataTable
        label="Events"
        rows={{ items: data?.items.toReversed(), error }}
        columns={COLUMNS}
        keyOf={({ sequence }) => sequence}
        empty="The bus has been quiet."
      />
    </Page>
  );
}
