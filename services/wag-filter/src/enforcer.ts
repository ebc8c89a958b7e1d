import { messageOf, NftTable, type Logger } from "@wlancore/platform";
import type { WagFilterConfig } from "./config.ts";
import type { Element, Policy } from "./policy.ts";
import { ruleset } from "./ruleset.ts";

/** Keeps the kernel's table equal to the policy, or says why it can't. */
export class Enforcer {
  enforcing = false;
  detail = "wagFilter.interfaces names no interface";
  private readonly table: NftTable;
  private installed = new Set<Element>();
  private readonly changed = new Set<Element>();
  private queue = Promise.resolve();

  constructor(
    private readonly policy: Policy,
    private readonly config: WagFilterConfig,
    private readonly log: Logger,
  ) {
    this.table = new NftTable("wag", config.netns);
  }

  /** Installs the table anew if it is not there: at start, after a failure, or after someone flushed it. */
  reconcile(): Promise<void> {
    return this.inTurn(async () => {
      if (this.config.interfaces.length === 0) return;
      if (!this.enforcing || (await this.droppedPackets()) === undefined) await this.install();
    });
  }

  /** Changes that come while nft runs share its next run. */
  apply(elements: readonly Element[]): Promise<void> {
    if (this.config.interfaces.length === 0) return Promise.resolve();
    for (const element of elements) this.changed.add(element);
    return this.inTurn(async () => {
      const due = [...this.changed].filter(
        (element) => this.policy.has(element) !== this.installed.has(element),
      );
      this.changed.clear();
      if (!this.enforcing || due.length === 0) return;
      const commands = due.map((element) => {
        if (this.installed.delete(element)) return this.command("delete", element);
        this.installed.add(element);
        return this.command("add", element);
      });
      await this.table.run(commands.join("\n")).catch(() => this.install());
    });
  }

  async droppedPackets(): Promise<number | undefined> {
    if (!this.enforcing) return undefined;
    const listing = await this.table.run(`list counter ${this.table.name} dropped`).catch(() => "");
    const packets = /packets (\d+)/.exec(listing)?.[1];
    return packets === undefined ? undefined : Number(packets);
  }

  stop(): Promise<void> {
    return this.inTurn(async () => {
      if (this.enforcing) await this.table.remove();
      this.enforcing = false;
    });
  }

  private async install(): Promise<void> {
    const { elements } = this.policy;
    const said = this.detail;
    try {
      await this.table.replace(
        ruleset(this.config),
        elements.map((element) => this.command("add", element)).join("\n"),
      );
      this.installed = new Set(elements);
      this.enforcing = true;
      this.detail = `on ${this.config.interfaces.join(", ")}, in the table ${this.table.name}`;
      this.log.info(`enforcing ${this.detail}`);
    } catch (error) {
      this.enforcing = false;
      this.detail = `it needs nft and CAP_NET_ADMIN (${messageOf(error)})`;
      if (this.detail !== said) this.log.warn(`keeping the rules, but not enforcing them: ${this.detail}`);
    }
  }

  private command(verb: "add" | "delete", element: Element): string {
    return `${verb} element ${this.table.name} ${element}`;
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    const turn = this.queue.then(work);
    this.queue = turn.catch(() => undefined);
    return turn;
  }
}
