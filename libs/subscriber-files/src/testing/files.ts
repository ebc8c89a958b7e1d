import type { Subscriber } from "@wlancore/api";
import { strToU8, zipSync } from "fflate";
import { readSubscribers, type SubscriberFile } from "../index.ts";

/** Test sets 1 and 2 of TS 35.207. */
export const A = {
  imsi: "001010000000001",
  k: "465b5ce8b199b49faa5f0a2ee238a6bc",
  opc: "cd63cb71954a9f4e48a5994e37a02baf",
};
export const B = {
  imsi: "999700000000002",
  k: "0396eb317b6d1c36f19c1c84cd6ffd16",
  opc: "53c15671c60a4b731c55b4a441c0bde2",
};
export const OP = { a: "cdc202d5123e20f62b6d676ac72cb318", b: "ff53bade17df5d4e793073ce9d7579fa" };

export async function read(file: string | Buffer): Promise<SubscriberFile> {
  const result = await readSubscribers(Buffer.from(file));
  if (!result.ok) throw new Error(result.detail);
  return result.value;
}

/** The message, which must hold no part of a key. */
export async function refusal(file: string | Buffer): Promise<string> {
  const result = await readSubscribers(Buffer.from(file));
  if (result.ok) throw new Error("the file was accepted");
  const leaked = [A.k, A.opc, B.k, B.opc].some((key) => result.detail.includes(key.slice(2, 8)));
  if (leaked) throw new Error(`a key in: ${result.detail}`);
  return result.detail;
}

type Cell = string | number;

function rowXml(cells: Cell[], index: number): string {
  const xml = cells.map((cell, column) => {
    const start = `<c r="${String.fromCharCode(65 + column)}${index + 1}"`;
    return typeof cell === "number"
      ? `${start}><v>${cell}</v></c>`
      : `${start} t="inlineStr"><is><t>${cell}</t></is></c>`;
  });
  return `<row r="${index + 1}">${xml.join("")}</row>`;
}

/** Each sheet is rows of cells, or the XML of its rows. */
export function workbook(...sheets: (Cell[][] | string)[]): Buffer {
  const each = (xml: (id: number) => string) => sheets.map((_, index) => xml(index + 1)).join("");
  const type = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const parts = [
    [
      "xl/workbook.xml",
      `<workbook xmlns:r="${type}"><sheets>${each((id) => `<sheet name="S${id}" r:id="r${id}"/>`)}</sheets></workbook>`,
    ],
    [
      "xl/_rels/workbook.xml.rels",
      `<Relationships>${each((id) => `<Relationship Id="r${id}" Type="${type}/worksheet" Target="worksheets/sheet${id}.xml"/>`)}</Relationships>`,
    ],
    ...sheets.map((rows, index) => [
      `xl/worksheets/sheet${index + 1}.xml`,
      `<worksheet><sheetData>${typeof rows === "string" ? rows : rows.map(rowXml).join("")}</sheetData></worksheet>`,
    ]),
  ];
  return Buffer.from(zipSync(Object.fromEntries(parts.map(([name, xml]) => [name, strToU8(xml!)]))));
}

export const APN = {
  maxIkeSas: 1,
  visitedGatewayAllowed: false,
  ipv4: null,
  ipv6: null,
  chargingCharacteristics: null,
};
export const PLAIN: Subscriber = {
  ...A,
  hss: "main",
  sim: false,
  algorithm: "milenage",
  sqn: 0,
  apns: [
    { ...APN, name: "*" },
    { ...APN, name: "ims", maxIkeSas: 2 },
  ],
  name: null,
  msisdn: null,
  barred: false,
  wlanAccessBarred: false,
  ipAccessBarred: false,
  roamingBarred: false,
  visitedNetworks: [],
  ssids: [],
  sessionTimeoutSeconds: null,
  validUntil: null,
  accessHours: [],
  maxWlanSessions: null,
  maxActiveApns: null,
  maxChildSas: null,
  chargingCharacteristics: null,
  filterId: null,
  vlan: null,
  registration: null,
  lastFailure: null,
};
