import { Badge } from "@mantine/core";
import type { TraceSummary } from "@wlancore/api";
import { Check, X } from "lucide-react";
import type { ReactNode } from "react";

export function Outcome({ outcome }: Pick<TraceSummary, "outcome">): ReactNode {
  const [color, Icon] = outcome === "ok" ? ["teal", Check] : ["red", X];
  return (
    <Badge color={color} leftSection={<Icon size={12} />}>
      {outcome}
    </Badge>
  );
}
