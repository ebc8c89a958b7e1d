import { Alert, Text } from "@mantine/core";
import { CircleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { problemOf } from "../api/client.ts";
import { Prose } from "./text.tsx";

export function ProblemAlert({ error }: { error: Error | null }): ReactNode {
  if (!error) return null;
  const { cause, detail, remedy } = problemOf(error);
  return (
    <Alert color="red" icon={<CircleAlert />} title={cause}>
      <Text size="sm" className="lines">
        {detail}
      </Text>
      <Text size="sm" fw={600} mt={4}>
        <Prose text={remedy} />
      </Text>
    </Alert>
  );
}
