import type { Migrations } from "@wlancore/platform";
import type { Rule } from "@wlancore/protos";
import type { ColumnType } from "kysely";

export interface Tables {
  /** A row without rules stays for a while, so that a late request with a lower version does nothing. */
  filters: { imsi: string; version: number; rules: ColumnType<Rule[], string, string>; changedAt: Date };
}

export const migrations: Migrations = {
  "001-filters": `
    create table filters (
      imsi text collate "C" primary key,
      version bigint not null,
      rules jsonb not null,
      changed_at timestamptz not null
    );
    create index on filters (changed_at)`,
};
