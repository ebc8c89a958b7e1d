import { Alert, Badge, Button, FileInput, Group, Progress, Stack, Text } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import type { ImportReport } from "@wlancore/api";
import { FileSpreadsheet, TriangleAlert } from "lucide-react";
import { useState, type ReactNode } from "react";
import { api } from "../api/client.ts";
import { DataTable, type Column } from "../components/DataTable.tsx";
import { notifyDone } from "../components/notify.tsx";
import { ProblemAlert } from "../components/ProblemAlert.tsx";
import { Mono } from "../components/text.tsx";
import { counted, formatCount } from "../format.ts";

const CHANGES = {
  added: { label: "new", color: "teal" },
  updated: { label: "changed", color: "indigo" },
  unchanged: { label: "unchanged", color: "gray" },
};

const COLUMNS: Column<ImportReport["preview"][number]>[] = [
  { title: "IMSI", cell: ({ imsi }) => <Mono>{imsi}</Mono> },
  { title: "Name", cell: ({ name }) => <span className="wrap">{name}</span> },
  { title: "APNs", cell: ({ apns }) => <span className="wrap">{apns.join(", ")}</span> },
  {
    title: "Change",
    cell: ({ change }) => <Badge color={CHANGES[change].color}>{CHANGES[change].label}</Badge>,
  },
];

function upload(body: Blob, dryRun: boolean): Promise<ImportReport> {
  return api("/subscribers/import", { method: "POST", query: { dryRun }, body });
}

export function ImportForm({ onClose }: { onClose: () => void }): ReactNode {
  const [file, setFile] = useState<File | null>(null);
  const preview = useMutation({
    mutationFn: async (chosen: File) => {
      // A copy: what is stored is what was previewed, even if the file is saved again in between.
      const content = new Blob([await chosen.arrayBuffer()]);
      return { content, report: await upload(content, true) };
    },
  });
  const store = useMutation({
    mutationFn: (content: Blob) => upload(content, false),
    onSuccess: ({ added, updated }) => {
      notifyDone(`Added ${counted(added, "subscriber")}, and changed ${formatCount(updated)}.`);
      onClose();
    },
  });
  const choose = (chosen: File | null): void => {
    setFile(chosen);
    store.reset();
    if (chosen) preview.mutate(chosen);
    else preview.reset();
  };
  const { content, report } = preview.data ?? {};
  const changes = report ? report.added + report.updated : 0;

  return (
    <Stack>
      <FileInput
        label="Subscriber file"
        description="CSV, .xlsx, JSON, or another core’s subscriber list. Nothing is stored until you confirm."
        placeholder="Choose a file"
        leftSection={<FileSpreadsheet />}
        data-autofocus
        clearable
        clearButtonProps={{ "aria-label": "Clear the file" }}
        disabled={store.isPending}
        value={file}
        onChange={choose}
      />
      {report && <Preview report={report} />}
      <Stack className="form-foot" gap="sm" mt={0}>
        {(preview.isPending || store.isPending) && (
          <Progress value={100} animated aria-label={store.isPending ? "Storing" : "Reading the file"} />
        )}
        <ProblemAlert error={preview.error ?? store.error} />
        <Group justify="flex-end" gap="xs">
          <Button variant="default" onClick={onClose}>
            {store.isPending ? "Close" : "Cancel"}
          </Button>
          <Button
            disabled={changes === 0}
            loading={store.isPending}
            onClick={() => content && store.mutate(content)}
          >
            Import {changes > 0 && counted(changes, "subscriber")}
          </Button>
        </Group>
      </Stack>
    </Stack>
  );
}

function Preview({ report }: { report: ImportReport }): ReactNode {
  const { format, warnings, preview, added, updated, unchanged } = report;
  const total = added + updated + unchanged;
  return (
    <>
      <Group gap="xs">
        <Text size="sm" mr="auto">
          Read as <b>{format}</b>
          {total > preview.length && `; the first ${preview.length} of ${formatCount(total)} are shown`}
        </Text>
        {(["added", "updated", "unchanged"] as const).map((change) => (
          <Badge key={change} size="lg" color={CHANGES[change].color}>
            {formatCount(report[change])} {CHANGES[change].label}
          </Badge>
        ))}
      </Group>
      {warnings.length > 0 && (
        <Alert color="yellow" icon={<TriangleAlert />}>
          <div className="lines">{warnings.join("\n")}</div>
        </Alert>
      )}
      <DataTable
        label="Preview"
        rows={{ items: preview, error: null }}
        columns={COLUMNS}
        keyOf={({ imsi }) => imsi}
        empty="The file holds no subscriber."
      />
    </>
  );
}
