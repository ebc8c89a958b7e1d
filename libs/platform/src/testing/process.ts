import type { TestContext } from "vitest";
import { TcpPath } from "#test/tcp.ts";
import { Lifetime } from "../lifetime.ts";
import { createLogger, type Logger } from "../log.ts";

export interface TestProcess {
  log: Logger;
  lines: string[];
  lifetime: Lifetime;
  pathTo: (port: number) => Promise<TcpPath>;
}

/** What the parts of the platform need around them. It ends with the test. */
export function testProcess({ onTestFinished }: Pick<TestContext, "onTestFinished">): TestProcess {
  const lines: string[] = [];
  const log = createLogger("test", "info", { write: (line) => void lines.push(line) });
  const lifetime = new Lifetime(log);
  const paths: TcpPath[] = [];
  onTestFinished(() => {
    for (const path of paths) path.close();
    return lifetime.stop();
  }, 60_000);
  const pathTo = async (port: number): Promise<TcpPath> => {
    const path = await TcpPath.to(port);
    paths.push(path);
    return path;
  };
  return { log, lines, lifetime, pathTo };
}

/** A promise that the test resolves. */
export function gate(): { opened: Promise<void>; open: () => void } {
  let open = (): void => undefined;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { opened, open };
}
