import { Button, Menu } from "@mantine/core";
import { Download } from "lucide-react";
import { Fragment, type ReactNode } from "react";
import { apiFile } from "../api/client.ts";
import { useAction, useReadOnly } from "../api/hooks.ts";
import { download } from "../download.ts";

const FORMATS = ["csv", "json"];

export function ExportMenu(): ReactNode {
  const readOnly = useReadOnly();
  const save = useAction(async (query: { format: string; secrets: boolean }) => {
    download(`subscribers.${query.format}`, await apiFile("/subscribers/export", query));
    return undefined;
  });
  return (
    <Menu position="bottom-end" shadow="md">
      <Menu.Target>
        <Button variant="default" leftSection={<Download />} loading={save.isPending}>
          Export
        </Button>
      </Menu.Target>
      <Menu.Dropdown>
        {[false, true].map((secrets) => (
          <Fragment key={String(secrets)}>
            <Menu.Label>
              {secrets ? "For an import elsewhere; keep it safe" : "To read or to share"}
            </Menu.Label>
            {FORMATS.map((format) => (
              <Menu.Item
                key={format}
                disabled={secrets && readOnly}
                onClick={() => save.mutate({ format, secrets })}
              >
                {format.toUpperCase()} {secrets ? "with" : "without"} keys
              </Menu.Item>
            ))}
          </Fragment>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}
