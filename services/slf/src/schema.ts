import type { Migrations } from "@wlancore/platform";
import type { Range } from "@wlancore/protos";

export interface Tables {
  ranges: Range;
}

export const migrations: Migrations = {
  "001-ranges": `
    create table ranges (
      first text collate "C" not null,
      last text collate "C" not null,
      hss text not null,
      primary key (first, last)
    );
    create index wide_ranges on ranges (first) where first <> last`,
};
