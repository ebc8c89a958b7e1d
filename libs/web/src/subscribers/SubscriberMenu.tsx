import { ActionIcon, Menu } from "@mantine/core";
import type { Subscriber } from "@wlancore/api";
import { Ban, Cable, CircleCheck, Ellipsis, Eye, EyeOff, Pencil, Route, Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import { api, type Call } from "../api/client.ts";
import { useAction, useReadOnly } from "../api/hooks.ts";
import { confirm } from "../components/notify.tsx";
import { href } from "../route.ts";

interface Props {
  subscriber: Subscriber;
  watched: boolean;
  onEdit: () => void;
}

export function SubscriberMenu({ subscriber: { imsi, barred }, watched, onEdit }: Props): ReactNode {
  const readOnly = useReadOnly();
  const { mutate } = useAction(async ({ path, done, ...call }: Call & { path: string; done: string }) => {
    await api(`${path}/${imsi}`, call);
    return `${imsi} is ${done}.`;
  });
  const toggleWatch = (): void =>
    mutate({
      path: "/watches",
      method: watched ? "DELETE" : "PUT",
      done: watched ? "no longer watched" : "watched: all its flows are kept and captured",
    });
  const toggleBar = (): void =>
    mutate({
      path: "/subscribers",
      method: "PATCH",
      body: { barred: !barred },
      done: barred ? "no longer barred" : "barred",
    });
  const remove = (): void => mutate({ path: "/subscribers", method: "DELETE", done: "deleted" });
  const askToBar = (): void =>
    confirm("Bar", imsi, "Its sessions end now, and it is refused until you lift the bar.", toggleBar);
  const askToDelete = (): void =>
    confirm("Delete", imsi, "Its sessions end now. Its keys and its SQN are gone for good.", remove);

  return (
    <Menu position="bottom-end" shadow="md" width={190}>
      <Menu.Target>
        <ActionIcon variant="subtle" color="gray" display="flex" ml="auto" aria-label={`Actions for ${imsi}`}>
          <Ellipsis />
        </ActionIcon>
      </Menu.Target>
      <Menu.Dropdown>
        <Menu.Item leftSection={<Pencil />} onClick={onEdit}>
          {readOnly ? "Show" : "Edit"}
        </Menu.Item>
        <Menu.Item leftSection={<Cable />} component="a" href={href("/sessions", { imsi })}>
          Sessions
        </Menu.Item>
        <Menu.Item leftSection={<Route />} component="a" href={href("/traces", { imsi })}>
          Traces
        </Menu.Item>
        <Menu.Divider />
        <Menu.Item leftSection={watched ? <EyeOff /> : <Eye />} disabled={readOnly} onClick={toggleWatch}>
          {watched ? "Stop watching" : "Watch"}
        </Menu.Item>
        <Menu.Item
          leftSection={barred ? <CircleCheck /> : <Ban />}
          disabled={readOnly}
          onClick={barred ? toggleBar : askToBar}
        >
          {barred ? "Lift the bar" : "Bar"}
        </Menu.Item>
        <Menu.Item leftSection={<Trash2 />} color="red" disabled={readOnly} onClick={askToDelete}>
          Delete
        </Menu.Item>
      </Menu.Dropdown>
    </Menu>
  );
}
