import { chownSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { ROOT } from "../../support/lab.ts";
import { must } from "../peers/namespace.ts";
import type { Image } from "./images.ts";
import type { Container } from "./runner.ts";

/** As Compose itself resolves it, with the services of these profiles. */
export async function composeConfig(...profiles: string[]): Promise<any> {
  const flags = profiles.flatMap((profile) => ["--profile", profile]);
  const config = parse(
    await must("docker-compose", [...flags, "config"], { cwd: ROOT, env: { PATH: process.env.PATH } }),
  );
  const wanted = Object.entries<any>(config.services).filter(
    ([, service]) => service.profiles?.some((each: string) => profiles.includes(each)) ?? true,
  );
  return Object.fromEntries(wanted);
}

export function composeContainers(
  services: Record<string, any>,
  images: Record<string, Image>,
  folder: string,
): Container[] {
  // A new volume takes its owner from the image's folder.
  const [, owner, owned] = /install -d -o (\d+) -g \d+ (\S+)/.exec(
    readFileSync(join(ROOT, "Dockerfile"), "utf8"),
  )!;
  const mount = (text: string) => {
    const [name, target, mode] = text.split(":");
    const source = name.startsWith("/") ? name : join(folder, name);
    if (source !== name && mkdirSync(source, { recursive: true }) && target === owned)
      chownSync(source, Number(owner), Number(owner));
    return { source, target, writable: mode !== "ro" };
  };
  return Object.entries(services).map(([name, service]) => ({
    name,
    aliases: [],
    image: images[service.build ? "wlancore" : service.image.split(":")[0]],
    entrypoint: service.entrypoint,
    args: service.command ?? [],
    env: () => service.environment ?? {},
    capabilities: service.cap_drop?.includes("ALL") ? (service.cap_add ?? []) : undefined,
    readOnly: service.read_only ?? false,
    sysctls: service.sysctls ?? {},
    mounts: service.volumes.map(mount),
    probes: service.healthcheck ? [service.healthcheck.test.slice(1)] : [],
  }));
}
