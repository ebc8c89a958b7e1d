export interface Plmn {
  /** Three digits. */
  readonly mcc: string;
  /** Two or three digits. One read from a domain name always has three. */
  readonly mnc: string;
}

/** TS 23.003 2.2: MCC, MNC and MSIN, at most 15 digits in all. */
export function isImsi(text: string): boolean {
  return /^\d{6,15}$/.test(text);
}

/** Reads `00101`, `001-01`, `310410` or `310-410`. */
export function parsePlmn(text: string): Plmn | undefined {
  const [, mcc, mnc] = /^(\d{3})-?(\d{2,3})$/.exec(text) ?? [];
  return mcc && mnc ? { mcc, mnc } : undefined;
}

/** MCC and MNC run together, as an IMSI begins. */
export function formatPlmn({ mcc, mnc }: Plmn): string {
  return mcc + mnc;
}

/** An IMSI does not tell how long its MNC is; the card or the operator does. */
export function plmnOfImsi(imsi: string, mncLength: 2 | 3): Plmn {
  return { mcc: imsi.slice(0, 3), mnc: imsi.slice(3, 3 + mncLength) };
}

/** Domain names pad the MNC to three digits, so 01 and 001 are one network. */
export function samePlmn(a: Plmn, b: Plmn): boolean {
  return plmnLabels(a) === plmnLabels(b);
}

/** An MNC of three digits that begins with 0 may be a padded one, so it matches in both lengths. */
export function imsiInPlmn(imsi: string, plmn: Plmn): boolean {
  return isImsi(imsi) && (imsi.startsWith(formatPlmn(plmn)) || samePlmn(plmnOfImsi(imsi, 2), plmn));
}

/** `mnc001.mcc001`, as in every 3GPP domain name. */
export function plmnLabels({ mcc, mnc }: Plmn): string {
  return `mnc${mnc.padStart(3, "0")}.mcc${mcc}`;
}
