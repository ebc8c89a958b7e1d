import { replicas, section } from "@wlancore/platform/config";

export const slfSection = section({ replicas });
