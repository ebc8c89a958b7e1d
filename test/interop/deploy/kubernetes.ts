// From rendered manifests to containers, as the control plane and the kubelet would make them.
import { chmodSync, chownSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Image } from "./images.ts";
import { httpProbe, type Container } from "./runner.ts";

export class Release {
  constructor(
    readonly objects: any[],
    private readonly images: Record<string, Image>,
    private readonly folder: string,
  ) {}

  /** One for each replica of each workload, and for each Job and Pod. */
  containers(): Container[] {
    return this.objects.flatMap((object) => {
      if (object.kind === "Pod") return this.container(object.metadata.name, object);
      const { template, replicas = 1, volumeClaimTemplates } = object.spec ?? {};
      if (!template) return [];
      return Array.from({ length: replicas }, (_, i) =>
        this.container(`${object.metadata.name}-${i}`, template, volumeClaimTemplates),
      );
    });
  }

  /** The keys of a Secret or a ConfigMap. */
  data(kind: string, name: string): Record<string, string> {
    const object = this.objects.find((each) => each.kind === kind && each.metadata.name === name);
    if (!object) throw new Error(`there is no ${kind} ${name}`);
    const decoded = Object.entries<string>(object.data ?? {}).map(([key, value]) => [
      key,
      kind === "Secret" ? Buffer.from(value, "base64").toString() : value,
    ]);
    return { ...Object.fromEntries(decoded), ...object.stringData };
  }

  private container(name: string, { metadata, spec }: any, claims: any[] = []): Container {
    const [container] = spec.containers;
    const { runAsUser, runAsGroup, fsGroup, sysctls = [] } = spec.securityContext;
    const portOf = (port: string | number) => {
      const found =
        typeof port === "number"
          ? port
          : container.ports?.find((each: any) => each.name === port)?.containerPort;
      if (!found) throw new Error(`${name} has no port ${port}`);
      return found;
    };
    const services = this.objects.filter(
      (each) =>
        each.kind === "Service" &&
        Object.entries(each.spec.selector).every(([key, value]) => metadata.labels[key] === value),
    );
    // A name leads straight to the pods, so this holds only where a Service leaves its ports as they are.
    for (const { port, targetPort = port } of services.flatMap((service) => service.spec.ports)) {
      if (portOf(targetPort) !== port) throw new Error(`the runner can't map port ${port} of ${name}`);
    }
    const probes = [container.livenessProbe, container.readinessProbe].filter(Boolean);
    return {
      name,
      aliases: services.map((service) => service.metadata.name),
      image: this.images[container.image.split(":")[0]],
      entrypoint: container.command,
      args: container.args ?? [],
      env: (address) =>
        this.environment(container.env ?? [], { "metadata.name": name, "status.podIP": address }),
      user: `${runAsUser}:${runAsGroup}`,
      groups: [fsGroup],
      capabilities: container.securityContext.capabilities.add,
      readOnly: container.securityContext.readOnlyRootFilesystem,
      sysctls: Object.fromEntries(sysctls.map((each: any) => [each.name, each.value])),
      probes: probes.map(
        ({ httpGet, exec }) => exec?.command ?? httpProbe(portOf(httpGet.port), httpGet.path),
      ),
      mounts: (container.volumeMounts ?? []).map((mount: any) => {
        const volume = [...spec.volumes, ...claims.map((claim) => claim.metadata)].find(
          (each) => each.name === mount.name,
        );
        return {
          source: this.volume(name, volume, fsGroup),
          target: mount.mountPath,
          writable: !mount.readOnly,
        };
      }),
    };
  }

  private environment(variables: any[], fields: Record<string, string>): Record<string, string> {
    const env: Record<string, string> = {};
    for (const { name, value, valueFrom } of variables) {
      const { secretKeyRef, fieldRef } = valueFrom ?? {};
      env[name] = secretKeyRef
        ? this.data("Secret", secretKeyRef.name)[secretKeyRef.key]
        : (fields[fieldRef?.fieldPath] ??
          value.replace(/\$\((\w+)\)/g, (whole: string, key: string) => env[key] ?? whole));
      if (env[name] === undefined) throw new Error(`${name} refers to a key that is missing`);
    }
    return env;
  }

  private volume(pod: string, { name, secret, configMap, hostPath }: any, fsGroup: number): string {
    if (hostPath) return hostPath.path;
    const folder = join(this.folder, pod, name);
    mkdirSync(folder, { recursive: true });
    chownSync(folder, 0, fsGroup);
    chmodSync(folder, 0o2775);
    const files = secret
      ? this.data("Secret", secret.secretName)
      : configMap
        ? this.data("ConfigMap", configMap.name)
        : {};
    for (const [key, content] of Object.entries(files))
      writeFileSync(join(folder, key), content, { mode: secret?.defaultMode ?? 0o644 });
    return folder;
  }
}
