/** A safeguard taken out, and the test that must notice. */
export interface Mutation {
  name: string;
  file: string;
  /** Each text must stand exactly once in the file. */
  edits: [from: string, to: string][];
  /** Its file, and a part of its name. */
  test: [file: string, name: string];
}

const STORE = "libs/platform/src/store.ts";
const LISTENER = "services/aaa/src/radius/listener.ts";
const CONSISTENCY = "test/system/consistency.test.ts";
const LISTENER_TEST = "services/aaa/src/radius/listener.test.ts";

export const MUTATIONS: Mutation[] = [
  {
    // The addon only runs the ciphers, so both packet paths have this one window.
    name: "esp-replay",
    file: "libs/esp/src/replay.ts",
    edits: [["if (sequence > this.top) return true;", "return true;"]],
    test: ["libs/esp/src/sa.test.ts", "reordering is allowed, and a replay is not"],
  },
  {
    name: "esp-replay-in-batch",
    file: "libs/datapath/src/opener.ts",
    edits: [
      ['if (!inbound.accept(sequence)) return this.drop("replayed-esp");', "inbound.accept(sequence);"],
    ],
    test: ["libs/datapath/src/engine.test.ts", "a repeat within a batch is refused"],
  },
  {
    name: "ike-replay",
    file: "libs/ike/src/session/transport.ts",
    edits: [["const awaited = messageId === sa.nextPeerId", "const awaited = messageId <= sa.nextPeerId"]],
    test: [
      "libs/ike/src/session/forgeries.test.ts",
      "all of a tunnel's life, to either end, changes nothing",
    ],
  },
  {
    name: "radius-repeat",
    file: LISTENER,
    edits: [["if (stored) return stored;", ""]],
    test: [LISTENER_TEST, "and then gets the same answer"],
  },
  {
    name: "radius-replay",
    file: "services/aaa/src/radius/authentications.ts",
    edits: [["const imsi = this.finished.get(id);", "const imsi = undefined;"]],
    test: ["test/system/wifi.test.ts", "a replay from elsewhere is refused"],
  },
  {
    name: "radius-disconnect-replay",
    file: LISTENER,
    edits: [["isDated(packet) ? source.address : formatEndpoint(source)", "formatEndpoint(source)"]],
    test: [LISTENER_TEST, "is carried out once, from whichever port"],
  },
  {
    name: "limit-lock",
    file: "services/aaa/src/sessions/ledger.ts",
    edits: [["pg_advisory_xact_lock(", "("]],
    test: [CONSISTENCY, "two commits that meet"],
  },
  {
    name: "outbox-after-commit",
    file: STORE,
    edits: [
      [
        "const value = await work({ tx,",
        "const value = await this.db.transaction().execute((tx) => work({ tx,",
      ],
      ["emit, undo });", "emit, undo }));"],
    ],
    test: [CONSISTENCY, "a change whose event can't be stored is not made"],
  },
  {
    name: "outbox-before-commit",
    file: STORE,
    edits: [
      [
        "this.outbox.add(tx, emitted)",
        "this.db.transaction().execute((own) => this.outbox.add(own, emitted))",
      ],
    ],
    test: [CONSISTENCY, "a change that fails at its commit sends no event"],
  },
];
