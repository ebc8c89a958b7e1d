import { parseNai, type Nai } from "@wlancore/identity";

export function naiOf(text: string): Nai | undefined {
  const parsed = parseNai(text);
  return parsed.ok ? parsed.value : undefined;
}

export function permanentImsi(userName = ""): string | undefined {
  const user = naiOf(userName)?.user;
  return user?.kind === "permanent" ? user.imsi : undefined;
}
