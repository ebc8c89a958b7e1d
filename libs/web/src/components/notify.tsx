import { Text } from "@mantine/core";
import { modals } from "@mantine/modals";
import { notifications } from "@mantine/notifications";
import { problemOf } from "../api/client.ts";

const closeButtonProps = { "aria-label": "Dismiss" };
const READING_MS = 12_000;

export function notifyDone(message: string): void {
  notifications.show({ color: "teal", message, withBorder: true, closeButtonProps });
}

export function notifyWarning(title: string, message: string, color = "yellow"): void {
  notifications.show({ color, title, message, withBorder: true, autoClose: READING_MS, closeButtonProps });
}

export function notifyProblem(error: Error): void {
  const { detail, remedy } = problemOf(error);
  notifyWarning(detail, remedy, "red");
}

/** Asks before something that cuts a device off. */
export function confirm(verb: string, what: string, consequence: string, onConfirm: () => void): void {
  modals.openConfirmModal({
    title: `${verb} ${what}?`,
    children: <Text size="sm">{consequence}</Text>,
    labels: { confirm: verb, cancel: "Cancel" },
    confirmProps: { color: "red" },
    onConfirm,
  });
}
