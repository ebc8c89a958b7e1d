import { AreaChart } from "@mantine/charts";
import { ColorSwatch, Group, Text } from "@mantine/core";
import type { Overview } from "@wlancore/api";
import type { ReactNode } from "react";
import { Panel } from "../components/layout.tsx";
import { formatClock, NONE } from "../format.ts";

type Sample = Overview["samples"][number];

interface Props {
  title: string;
  samples: Sample[];
  series: { name: Exclude<keyof Sample, "at">; label: string; color: string }[];
  format: (value: number) => string;
}

export function Chart({ title, samples, series, format }: Props): ReactNode {
  const latest = samples.at(-1);
  return (
    <Panel title={title}>
      <Group gap="xl" mb="md" mt={-6}>
        {series.map(({ name, label, color }) => (
          <div key={name}>
            <Text fz={22} fw={650} lh={1.3} className="figure">
              {latest ? format(latest[name]) : NONE}
            </Text>
            <Group gap={6} fz="xs" c="dimmed">
              <ColorSwatch size={8} withShadow={false} color={`var(--mantine-color-${color}-5)`} />
              {label}
            </Group>
          </div>
        ))}
      </Group>
      <AreaChart
        h={150}
        data={samples.map((sample) => ({ ...sample, at: formatClock(sample.at) }))}
        dataKey="at"
        series={series.map((line) => ({ ...line, color: `${line.color}.5` }))}
        curveType="linear"
        strokeWidth={1.5}
        fillOpacity={0.35}
        withDots={false}
        tickLine="none"
        valueFormatter={format}
        xAxisProps={{ minTickGap: 48 }}
        yAxisProps={{ width: "auto", allowDecimals: false, tickCount: 3 }}
      />
    </Panel>
  );
}
