import { Button, Fieldset, Group, Stack, Text } from "@mantine/core";
import { useForm } from "@mantine/form";
import { useMutation } from "@tanstack/react-query";
import type { StoredSubscriber, Subscriber } from "@wlancore/api";
import { KeyRound } from "lucide-react";
import { useState, type ReactNode } from "react";
import { api } from "../api/client.ts";
import { useAction, useReadOnly } from "../api/hooks.ts";
import { Facts } from "../components/layout.tsx";
import { notifyDone, notifyWarning } from "../components/notify.tsx";
import { ProblemAlert } from "../components/ProblemAlert.tsx";
import { formatTime } from "../format.ts";
import { BLANK, changeBetween, draftOf, keysDraft, type Draft } from "./draft.ts";
import { AccessFields, ApnFields, CardFields, IdentityFields, KeyFields, LimitFields } from "./fields.tsx";

interface Props {
  /** Without one, the form adds a subscriber. */
  subscriber?: Subscriber;
  onClose: () => void;
}

function store(before: Draft, after: Draft): Promise<StoredSubscriber> {
  const change = changeBetween(before, after);
  return before.imsi
    ? api(`/subscribers/${before.imsi}`, { method: "PATCH", body: change })
    : api("/subscribers", { method: "POST", body: { ...change, imsi: after.imsi.trim() } });
}

export function SubscriberForm({ subscriber, onClose }: Props): ReactNode {
  const readOnly = useReadOnly();
  const [stored, setStored] = useState(subscriber ? draftOf(subscriber) : BLANK);
  const form = useForm({ initialValues: stored });
  const save = useMutation({
    mutationFn: (draft: Draft) => store(stored, draft),
    onSuccess: ({ imsi, warnings }) => {
      notifyDone(`${subscriber ? "Saved" : "Added"} ${imsi}.`);
      for (const warning of warnings) notifyWarning(`Check ${imsi}`, warning);
      onClose();
    },
  });
  const showKeys = useAction(async () => {
    const keys = keysDraft(
      await api<Subscriber>(`/subscribers/${stored.imsi}`, { query: { secrets: true } }),
    );
    setStored({ ...stored, ...keys });
    form.setValues(keys);
    return undefined;
  });
  const isUnchanged = subscriber && Object.keys(changeBetween(stored, form.values)).length === 0;

  return (
    <form onSubmit={form.onSubmit((draft) => save.mutate(draft))}>
      <Fieldset variant="unstyled" disabled={readOnly}>
        <Stack>
          {subscriber && <State subscriber={subscriber} />}
          <IdentityFields form={form} isNew={!subscriber} />
          <Section legend="Card">
            {subscriber && !stored.k ? (
              <Group justify="space-between">
                <Text size="sm" c="dimmed">
                  The {subscriber.algorithm === "tuak" ? "TUAK" : "Milenage"} keys stay in the HSS until you
                  ask for them.
                </Text>
                <Button
                  variant="default"
                  size="xs"
                  leftSection={<KeyRound />}
                  disabled={readOnly}
                  loading={showKeys.isPending}
                  onClick={() => showKeys.mutate()}
                >
                  Show and edit keys
                </Button>
              </Group>
            ) : (
              <KeyFields form={form} />
            )}
            <CardFields form={form} />
          </Section>
          <Section legend="APNs">
            <ApnFields form={form} />
          </Section>
          <Section legend="Access">
            <AccessFields form={form} />
          </Section>
          <Section legend="Limits and policy">
            <LimitFields form={form} />
          </Section>
        </Stack>
      </Fieldset>
      <Stack className="form-foot" gap="sm">
        <ProblemAlert error={save.error} />
        <Group justify="flex-end" gap="xs">
          <Button variant="default" onClick={onClose}>
            Cancel
          </Button>
          <Button type="submit" disabled={readOnly || isUnchanged} loading={save.isPending}>
            {subscriber ? "Save" : "Add"}
          </Button>
        </Group>
      </Stack>
    </form>
  );
}

function Section({ legend, children }: { legend: string; children: ReactNode }): ReactNode {
  return (
    <Fieldset legend={legend}>
      <Stack gap="sm">{children}</Stack>
    </Fieldset>
  );
}

function State({ subscriber: { hss, registration, lastFailure } }: { subscriber: Subscriber }): ReactNode {
  return (
    <Facts
      facts={[
        ["HSS", hss],
        ["Registered at", registration?.aaaServer],
        ["MAC", registration?.mac],
        ["Radio network", registration?.radioNetwork],
        ["Visited network", registration?.visitedNetwork],
        ["Failed re-authentication", lastFailure && `${lastFailure.cause}, ${formatTime(lastFailure.at)}`],
      ]}
    />
  );
}
