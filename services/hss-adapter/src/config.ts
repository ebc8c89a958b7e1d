import { DEFAULT_HSS, hssName, matching, replicas, section, whole } from "@wlancore/platform/config";
import { MAX_IND } from "@wlancore/sim";
import { z } from "zod";

export const hssAdapterSection = section({
  /** Each has a store of its own. The first holds every IMSI that the SLF sends nowhere else. */
  instances: z
    .array(hssName)
    .min(1)
    .max(8)
    .refine((names) => new Set(names).size === names.length, "each name may stand once")
    .default([DEFAULT_HSS]),
  replicas,
  /** The low 5 bits of each SQN. Another core that serves the same cards takes another. */
  ind: whole(0, MAX_IND).default(0),
  amf: matching(/^[0-9a-f]{4}$/i, "4 hex digits").default("8000"),
});

export type HssAdapterConfig = z.output<typeof hssAdapterSection>;
