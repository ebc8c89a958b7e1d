/** What a Calling-Station-Id or a Called-Station-Id says. */
export interface Station {
  /** In lower case, with colons. */
  readonly mac?: string;
  readonly ssid?: string;
}

// RFC 3580 3.20 asks for dashes, but access points also use colons, dots, or nothing.
const STATION = /^((?:[0-9a-f]{2}[-:.]?){5}[0-9a-f]{2})?(?::(.*))?$/is;

/** Text in no known form gives neither value. */
export function parseStationId(text: string | undefined): Station {
  const [, mac, ssid] = STATION.exec(text ?? "") ?? [];
  return {
    mac: mac
      ?.toLowerCase()
      .match(/[0-9a-f]{2}/g)
      ?.join(":"),
    ssid: ssid === "" ? undefined : ssid,
  };
}

export function formatStationId({ mac = "", ssid }: Station): string {
  return mac.toUpperCase().replaceAll(":", "-") + (ssid === undefined ? "" : `:${ssid}`);
}
