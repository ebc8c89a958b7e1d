import { Card, Group, Stack, Text, Title } from "@mantine/core";
import { useDocumentTitle } from "@mantine/hooks";
import { Fragment, type ReactNode } from "react";

interface Props {
  title: string;
  /** Under a page's title, or beside a panel's. */
  note?: ReactNode;
  children: ReactNode;
}

export function Page({ title, note, actions, children }: Props & { actions?: ReactNode }): ReactNode {
  useDocumentTitle(`${title} · wlancore`);
  return (
    <Stack maw={1500} mx="auto">
      <Group justify="space-between">
        <div>
          <Title order={1} size="h2">
            {title}
          </Title>
          <Text component="div" c="dimmed" size="sm" mt={2}>
            {note}
          </Text>
        </div>
        <Group gap="xs">{actions}</Group>
      </Group>
      {children}
    </Stack>
  );
}

export function Panel({ title, note, children }: Props): ReactNode {
  return (
    <Card component="section" aria-label={title}>
      <Group justify="space-between" mb="md" gap="xs">
        <Title order={2} size="h5">
          {title}
        </Title>
        <Text component="div" c="dimmed" size="xs">
          {note}
        </Text>
      </Group>
      {children}
    </Card>
  );
}

export function Empty({ children }: { children: ReactNode }): ReactNode {
  return (
    <Text c="dimmed" size="sm" ta="center" py={48} px="md">
      {children}
    </Text>
  );
}

/** Names and values. One without a value is left out. */
export function Facts({ facts }: { facts: [name: string, value: ReactNode][] }): ReactNode {
  return (
    <dl className="facts">
      {facts
        .filter(([, value]) => value !== null && value !== undefined)
        .map(([name, value]) => (
          <Fragment key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </Fragment>
        ))}
    </dl>
  );
}
