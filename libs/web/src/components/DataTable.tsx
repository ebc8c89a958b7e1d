import { Button, Card, Group, Skeleton, Table, Text, VisuallyHidden } from "@mantine/core";
import { ChevronLeft, ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import type { Pager, Rows } from "../api/hooks.ts";
import { Empty } from "./layout.tsx";
import { ProblemAlert } from "./ProblemAlert.tsx";

export interface Column<T> {
  /** Without one, the column holds the row's actions. */
  title?: string;
  cell: (row: T) => ReactNode;
  align?: "right";
}

interface Props<T> {
  label: string;
  rows: Rows<T>;
  columns: Column<T>[];
  keyOf: (row: T) => string | number;
  empty: ReactNode;
}

export function DataTable<T>({
  label,
  rows: { items, error, pager },
  columns,
  keyOf,
  empty,
}: Props<T>): ReactNode {
  if (!items) return error ? <ProblemAlert error={error} /> : <Skeleton h={200} />;
  return (
    <>
      <ProblemAlert error={error} />
      <Card padding={0}>
        <Table.ScrollContainer minWidth={520} type="native">
          <Table
            aria-label={label}
            className="data"
            highlightOnHover
            horizontalSpacing="sm"
            verticalSpacing={8}
            tabularNums
          >
            <Table.Thead>
              <Table.Tr>
                {columns.map(({ title, align }, index) => (
                  <Table.Th key={index} ta={align}>
                    {title ?? <VisuallyHidden>Actions</VisuallyHidden>}
                  </Table.Th>
                ))}
              </Table.Tr>
            </Table.Thead>
            <Table.Tbody>
              {items.map((row) => (
                <Table.Tr key={keyOf(row)}>
                  {columns.map(({ cell, align }, index) => (
                    <Table.Td key={index} ta={align}>
                      {cell(row)}
                    </Table.Td>
                  ))}
                </Table.Tr>
              ))}
            </Table.Tbody>
          </Table>
        </Table.ScrollContainer>
        {items.length === 0 && <Empty>{empty}</Empty>}
      </Card>
      {pager && <PageButtons {...pager} />}
    </>
  );
}

function PageButtons({ number, previous, next }: Pager): ReactNode {
  if (!previous && !next) return null;
  return (
    <Group component="nav" aria-label="Pages" justify="flex-end" gap="sm">
      <Button
        variant="default"
        size="xs"
        leftSection={<ChevronLeft />}
        disabled={!previous}
        onClick={previous}
      >
        Previous
      </Button>
      <Text size="sm" c="dimmed">
        Page {number}
      </Text>
      <Button variant="default" size="xs" rightSection={<ChevronRight />} disabled={!next} onClick={next}>
        Next
      </Button>
    </Group>
  );
}
