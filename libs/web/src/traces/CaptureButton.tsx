import { Button } from "@mantine/core";
import type { Capture } from "@wlancore/api";
import { zipSync } from "fflate";
import { Download } from "lucide-react";
import type { ReactNode } from "react";
import { api } from "../api/client.ts";
import { useAction, useReadOnly } from "../api/hooks.ts";
import { notifyWarning } from "../components/notify.tsx";
import { download } from "../download.ts";
import { counted } from "../format.ts";

async function saveCapture(imsi: string): Promise<string | undefined> {
  const { packets, files } = await api<Capture>(`/captures/${imsi}`);
  if (packets === 0) {
    notifyWarning(`No packet of ${imsi} is kept`, "Watch the subscriber, and let it attach again.");
    return undefined;
  }
  const entries = files.map(
    ({ name, base64 }) => [name, Uint8Array.from(atob(base64), (octet) => octet.charCodeAt(0))] as const,
  );
  download(
    `capture-${imsi}.zip`,
    new Blob([zipSync(Object.fromEntries(entries))], { type: "application/zip" }),
  );
  return `Saved ${counted(packets, "packet")}, with Wireshark’s key tables.`;
}

/** A capture holds session keys, which the read-only token may not see. */
export function CaptureButton({ imsi }: { imsi: string }): ReactNode {
  const save = useAction(saveCapture);
  return (
    <Button
      variant="default"
      leftSection={<Download />}
      disabled={useReadOnly()}
      loading={save.isPending}
      onClick={() => save.mutate(imsi)}
    >
      Download the capture
    </Button>
  );
}
