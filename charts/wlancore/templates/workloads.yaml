{{- $name := include "wlancore.name" . }}
{{- $config := include "wlancore.config" . | fromJson }}
{{- $allPorts := include "wlancore.ports" . | fromYaml }}
{{- $tun := false }}
{{- $gre := false }}
{{- $eapTls := false }}
{{- range $config.apns }}
  {{- if and (eq (.breakout | default "") "s2b") (eq (.s2bProtocol | default "") "pmip") }}{{ $gre = true }}{{ end }}
  {{- if has .emergency (list "no-uicc" "anyone") }}{{ $eapTls = true }}{{ end }}
  {{- if eq (.breakout | default "") "tun" }}
    {{- $tun = true }}
    {{- if and (not .nat) (gt (int $config.epdg.replicas) 1) }}
      {{- fail (printf "with several epdg replicas the tun APN %s needs `nat: true`, which brings return traffic to the replica that holds the address" .name) }}
    {{- end }}
  {{- end }}
{{- end }}

{{- range (include "wlancore.workloads" . | fromJson).all }}
{{- $gateway := eq .service "epdg" }}
{{- $exposure := ternary $.Values.epdg.exposure "service" $gateway }}
{{- $filtering := and (eq .service "wag-filter") (dig "wagFilter" "interfaces" list $config) | empty | not }}
{{- $hostNetwork := or $filtering (eq $exposure "hostNetwork") }}
{{- $capabilities := list }}
{{- if or $filtering (and $gateway $tun) }}{{ $capabilities = append $capabilities "NET_ADMIN" }}{{ end }}
{{- if and $gateway (or $gre $config.epdg.plainEsp) }}{{ $capabilities = append $capabilities "NET_RAW" }}{{ end }}
{{- if and $gateway $hostNetwork }}{{ $capabilities = append $capabilities "NET_BIND_SERVICE" }}{{ end }}
{{- /* On the host's network two of our pods may meet, so the epdg has other ports there. */}}
{{- $internal := ternary 7405 7400 (and $hostNetwork $gateway) }}
{{- $hostTun := and $gateway $tun (not $.Values.epdg.tunResource) }}
{{- $resources := deepCopy (.values.resources | default $.Values.pods.resources) }}
{{- if and $gateway $tun $.Values.epdg.tunResource }}{{ $resources = merge $resources (dict "limits" (dict $.Values.epdg.tunResource 1)) }}{{ end }}
{{- $mounts := dict }}
{{- if or $gateway (and $eapTls (eq .service "aaa")) }}{{ $_ := set $mounts "gateway" ($.Values.certificate.existingSecret | default (printf "%s-gateway" $name)) }}{{ end }}
{{- if eq .service "andsf" }}{{ $_ := set $mounts "andsf" ($.Values.andsfCertificate.existingSecret | default (printf "%s-s14" $name)) }}{{ end }}
{{- if $.Values.tls.enabled }}{{ $_ := set $mounts "tls" (include "wlancore.tlsSecret" $) }}{{ end }}
{{- with $.Values.diameterSecret }}{{ $_ := set $mounts "diameter" . }}{{ end }}
{{- $scaled := dig "autoscaling" "enabled" false .values }}
---
apiVersion: apps/v1
kind: {{ ternary "StatefulSet" "Deployment" $gateway }}
metadata: {{- include "wlancore.metadata" (list $ .name) | nindent 2 }}
spec:
  {{- if not $scaled }}
  replicas: {{ .replicas }}
  {{- end }}
  {{- if $gateway }}
  # A pod that replaces another has its name, and so takes over its tunnels.
  serviceName: {{ $name }}-epdg-rpc
  podManagementPolicy: Parallel
  {{- else }}
  strategy:
    rollingUpdate: { maxUnavailable: {{ ternary 1 0 $hostNetwork }}, maxSurge: {{ ternary 0 1 $hostNetwork }} }
  {{- end }}
  selector:
    matchLabels: {{- include "wlancore.selector" (list $ .name) | nindent 6 }}
  template:
    metadata:
      labels: {{- include "wlancore.labels" (list $ .name) | nindent 8 }}
      annotations: {{ merge (dict "checksum/config" (list $config $.Values.postgres.url $.Values.nats.url | toJson | sha256sum)) $.Values.pods.annotations | toJson }}
    spec:
      {{- /* A capability that is added to a container reaches only its root user. */}}
      {{- include "wlancore.pod" (list $ (ternary 1000 0 (empty $capabilities))) | nindent 6 }}
        {{- if and (not $hostNetwork) (has .service (list "epdg" "console")) }}
        sysctls: {{ concat (list (dict "name" "net.ipv4.ip_unprivileged_port_start" "value" "0")) (ternary $.Values.epdg.sysctls list $gateway) | toJson }}
        {{- end }}
      {{- if $hostNetwork }}
      hostNetwork: true
      dnsPolicy: ClusterFirstWithHostNet
      {{- end }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "wlancore.selector" (list $ .name) | nindent 14 }}
      containers:
        - name: {{ .service }}
          {{- include "wlancore.image" $ | nindent 10 }}
          {{- include "wlancore.confined" $capabilities | nindent 10 }}
          args: {{ concat (list .service) (ternary (list "--instance" .instance) list (hasKey . "instance")) | toJson }}
          resources: {{ toJson $resources }}
          ports:
            - { name: grpc, containerPort: {{ $internal }} }
            {{- if eq .service "epdg" }}
            - { name: relay, containerPort: {{ $internal }}, protocol: UDP }
            {{- end }}
            - { name: metrics, containerPort: {{ add $internal 2000 }} }
            {{- range get $allPorts .name | default list }}
            - name: {{ .name }}
              protocol: {{ .protocol }}
              containerPort: {{ .port }}
              {{- if eq $exposure "hostPort" }}
              hostPort: {{ .outer | default .port }}
              {{- end }}
            {{- end }}
          env:
            - { name: WLANCORE_CONFIG, value: /etc/wlancore/config/config.json }
            - { name: WLANCORE_RPC, value: "0.0.0.0:{{ $internal }}" }
            - { name: WLANCORE_MONITOR, value: "0.0.0.0:{{ add $internal 2000 }}" }
            # A pod that gave up on Postgres or NATS would be restarted up to five minutes late.
            - { name: WLANCORE_WAIT_SECONDS, value: "86400" }
            - { name: WLANCORE_NAME, valueFrom: { fieldRef: { fieldPath: metadata.name } } }
            - { name: WLANCORE_ADVERTISE, valueFrom: { fieldRef: { fieldPath: status.podIP } } }
            {{- if ne $exposure "service" }}
            - { name: WLANCORE_EPDG_ADDRESS, valueFrom: { fieldRef: { fieldPath: status.hostIP } } }
            {{- end }}
            {{- include "wlancore.secretEnv" (list $ "WLANCORE_RPC_TOKEN" "rpcToken") | nindent 12 }}
            {{- if not (has .service (list "slf" "wag-filter")) }}
            {{- include "wlancore.secretEnv" (list $ "WLANCORE_MASTER_KEY" "masterKey") | nindent 12 }}
            {{- end }}
            {{- if eq .service "console" }}
            {{- include "wlancore.secretEnv" (list $ "WLANCORE_TOKEN" "token") | nindent 12 }}
            {{- include "wlancore.secretEnv" (list $ "WLANCORE_READ_TOKEN" "readToken") | nindent 12 }}
            {{- end }}
            {{- range $key, $secret := dict "postgres" "postgresPassword" "nats" "natsToken" }}
            {{- $store := get $.Values $key }}
            {{- if or $store.url $store.existingSecret }}
            - name: WLANCORE_{{ upper $key }}_URL
              valueFrom:
                secretKeyRef:
                  name: {{ $store.existingSecret | default (printf "%s-config" $name) }}
                  key: {{ ternary (printf "%sUrl" $key) "url" (empty $store.existingSecret) }}
            {{- else }}
            {{- include "wlancore.secretEnv" (list $ (printf "%s_SECRET" (upper $key)) $secret) | nindent 12 }}
            - name: WLANCORE_{{ upper $key }}_URL
              {{- if eq $key "postgres" }}
              value: postgres://wlancore:$(POSTGRES_SECRET)@{{ $name }}-postgres:5432/wlancore{{ if $.Values.tls.enabled }}?sslmode=verify-full&sslrootcert=/etc/wlancore/tls/ca.crt{{ end }}
              {{- else }}
              value: {{ ternary "tls" "nats" $.Values.tls.enabled }}://$(NATS_SECRET)@{{ $name }}-nats:4222
              {{- end }}
            {{- end }}
            {{- end }}
            {{- range $.Values.pods.env }}
            - {{ toJson . }}
            {{- end }}
          {{- if not $gateway }}
          # A pod leaves its Services at the same time as it is told to stop, and not before.
          lifecycle: { preStop: { exec: { command: [sleep, "5"] } } }
          {{- end }}
          # Alive from its first moment, and ready once it has had Postgres, NATS and its ports.
          livenessProbe:
            httpGet: { path: /healthz, port: metrics }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            {{- /* Not /readyz: without Postgres or NATS every pod would leave its Service, and none be left to forward, or to name the cause. */}}
            httpGet: { path: /startedz, port: metrics }
            periodSeconds: 1
            timeoutSeconds: 3
            failureThreshold: 5
          volumeMounts:
            - { name: config, mountPath: /etc/wlancore/config, readOnly: true }
            {{- range $volume, $_ := $mounts }}
            - { name: {{ $volume }}, mountPath: /etc/wlancore/{{ $volume }}, readOnly: true }
            {{- end }}
            {{- if $hostTun }}
            - { name: tun, mountPath: /dev/net/tun }
            {{- end }}
      volumes:
        - { name: config, secret: { secretName: {{ $name }}-config, defaultMode: 288 } }
        {{- range $volume, $secret := $mounts }}
        - { name: {{ $volume }}, secret: { secretName: {{ $secret }}, defaultMode: 288 } }
        {{- end }}
        {{- if $hostTun }}
        - { name: tun, hostPath: { path: /dev/net/tun, type: CharDevice } }
        {{- end }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: {{- include "wlancore.metadata" (list $ .name) | nindent 2 }}
spec:
  maxUnavailable: 1
  {{- if semverCompare ">=1.27.0-0" $.Capabilities.KubeVersion.Version }}
  # Or two pods that can't start would block each other's nodes from being drained.
  unhealthyPodEvictionPolicy: AlwaysAllow
  {{- end }}
  selector:
    matchLabels: {{- include "wlancore.selector" (list $ .name) | nindent 6 }}
{{- if $scaled }}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata: {{- include "wlancore.metadata" (list $ .name) | nindent 2 }}
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: {{ $name }}-{{ .name }} }
  minReplicas: {{ .replicas }}
  maxReplicas: {{ .values.autoscaling.maxReplicas }}
  metrics:
    - type: Resource
      resource: { name: cpu, target: { type: Utilization, averageUtilization: {{ .values.autoscaling.cpuPercent }} } }
{{- end }}
{{- end }}
