import { Anchor, Badge, Button, Drawer, Group, Modal } from "@mantine/core";
import { useDisclosure } from "@mantine/hooks";
import type { Status, Subscriber } from "@wlancore/api";
import { Plus, Upload } from "lucide-react";
import { useState, type ReactNode } from "react";
import { SLOW_MS, usePages, useReadOnly, useResource } from "../api/hooks.ts";
import { DataTable, type Column } from "../components/DataTable.tsx";
import { FilterInput } from "../components/FilterInput.tsx";
import { Page } from "../components/layout.tsx";
import { Dimmed, Mono } from "../components/text.tsx";
import { formatCount } from "../format.ts";
import { useRoute } from "../route.ts";
import { ExportMenu } from "./ExportMenu.tsx";
import { ImportForm } from "./ImportForm.tsx";
import { SubscriberForm } from "./SubscriberForm.tsx";
import { SubscriberMenu } from "./SubscriberMenu.tsx";

function columnsFor(watched: Set<string>, edit: (subscriber: Subscriber) => void): Column<Subscriber>[] {
  return [
    {
      title: "IMSI",
      cell: (subscriber) => (
        <Anchor component="button" inherit onClick={() => edit(subscriber)}>
          <Mono>{subscriber.imsi}</Mono>
        </Anchor>
      ),
    },
    { title: "Name", cell: ({ name }) => <bdi className="wrap">{name}</bdi> },
    { title: "MSISDN", cell: ({ msisdn }) => <Mono>{msisdn}</Mono> },
    {
      title: "Card",
      cell: ({ sim, algorithm }) => (
        <Dimmed>{`${sim ? "SIM" : "USIM"}, ${algorithm === "tuak" ? "TUAK" : "Milenage"}`}</Dimmed>
      ),
    },
    {
      title: "APNs",
      cell: ({ apns }) => (
        <span className="wrap">{apns.map(({ name }) => (name === "*" ? "any" : name)).join(", ")}</span>
      ),
    },
    {
      title: "State",
      cell: (subscriber) => <State subscriber={subscriber} watched={watched.has(subscriber.imsi)} />,
    },
    {
      cell: (subscriber) => (
        <SubscriberMenu
          subscriber={subscriber}
          watched={watched.has(subscriber.imsi)}
          onEdit={() => edit(subscriber)}
        />
      ),
    },
  ];
}

export function SubscribersPage(): ReactNode {
  const { search } = useRoute().query;
  // A search by name reads the whole table.
  const rows = usePages<Subscriber>("/subscribers", { search }, SLOW_MS);
  const watches = useResource<{ watched: string[] }>("/watches", {}, SLOW_MS);
  const total = useResource<Status>("/status").data?.counts.subscribers;
  const readOnly = useReadOnly();
  const [importing, importer] = useDisclosure();
  const [editing, editor] = useDisclosure();
  // Each opening gets a form of its own, even while the last one is still sliding away.
  const [form, setForm] = useState<{ key: number; subscriber?: Subscriber }>({ key: 0 });
  const edit = (subscriber?: Subscriber): void => {
    setForm({ key: form.key + 1, subscriber });
    editor.open();
  };

  const actions = (
    <>
      <ExportMenu />
      <Button variant="default" leftSection={<Upload />} disabled={readOnly} onClick={importer.open}>
        Import
      </Button>
      <Button leftSection={<Plus />} disabled={readOnly} onClick={() => edit()}>
        Add a subscriber
      </Button>
    </>
  );
  return (
    <Page title="Subscribers" note={`${formatCount(total)} in the HSS`} actions={actions}>
      <FilterInput name="search" label="Search by IMSI, MSISDN or name" width={360} />
      <DataTable
        label="Subscribers"
        rows={rows}
        columns={columnsFor(new Set(watches.data?.watched), edit)}
        keyOf={({ imsi }) => imsi}
        empty={search ? "No subscriber matches." : "There is no subscriber yet. Add one, or import a file."}
      />
      <Drawer
        opened={editing}
        onClose={editor.close}
        size={720}
        title={form.subscriber ? `Subscriber ${form.subscriber.imsi}` : "New subscriber"}
      >
        <SubscriberForm key={form.key} subscriber={form.subscriber} onClose={editor.close} />
      </Drawer>
      <Modal opened={importing} onClose={importer.close} size="xl" title="Import subscribers">
        <ImportForm onClose={importer.close} />
      </Modal>
    </Page>
  );
}

function State({ subscriber, watched }: { subscriber: Subscriber; watched: boolean }): ReactNode {
  const { barred, wlanAccessBarred, ipAccessBarred, roamingBarred, validUntil, registration } = subscriber;
  return (
    <Group gap={4} wrap="nowrap">
      {barred && <Badge color="red">Barred</Badge>}
      {!barred && (wlanAccessBarred || ipAccessBarred || roamingBarred) && (
        <Badge color="orange">Partly barred</Badge>
      )}
      {validUntil && Date.parse(validUntil) < Date.now() && <Badge color="orange">Expired</Badge>}
      {registration ? <Badge color="teal">Registered</Badge> : !barred && <Badge color="gray">Idle</Badge>}
      {watched && <Badge color="violet">Watched</Badge>}
    </Group>
  );
}
