/** Keys are in hex. */
export interface Subscriber {
  imsi: string;
  k: string;
  opc: string;
}

export const SUBSCRIBER: Subscriber = {
  imsi: "001010000000001",
  k: "000102030405060708090a0b0c0d0e0f",
  opc: "f0e0d0c0b0a090807060504030201000",
};
export const WRONG_KEY = "ffeeddccbbaa99887766554433221100";
export const RADIUS_SECRET = "interop-secret";

export type EapMethod = "sim" | "aka" | "aka-prime";

/** How hostap spells each method, and the first digits of its permanent, pseudonym and fast identities. */
export const METHODS = {
  sim: { name: "SIM", digits: "135" },
  aka: { name: "AKA", digits: "024" },
  "aka-prime": { name: "AKA'", digits: "678" },
};

/** The root NAI of TS 23.003, for a 2-digit MNC. Built here so as to owe nothing to the code under test. */
export function rootNai(method: EapMethod, imsi: string, domain: "wlan" | "nai.epc"): string {
  return `${METHODS[method].digits[0]}${imsi}@${domain}.mnc0${imsi.slice(3, 5)}.mcc${imsi.slice(0, 3)}.3gppnetwork.org`;
}

/** As hostap's files have it. */
export function sqnHex(sqn: number): string {
  return sqn.toString(16).padStart(12, "0");
}
