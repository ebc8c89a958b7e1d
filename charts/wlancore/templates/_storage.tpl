{{/* A bundled store, from a dict of root, name, user, port, mountPath and container. */}}
{{- define "wlancore.store" -}}
{{- $values := get .root.Values .name }}
{{- $id := list .root .name }}
apiVersion: v1
kind: Service
metadata: {{- include "wlancore.metadata" $id | nindent 2 }}
spec:
  clusterIP: None
  selector: {{- include "wlancore.selector" $id | nindent 4 }}
  ports:
    - { name: {{ .name }}, port: {{ .port }} }
---
apiVersion: apps/v1
kind: StatefulSet
metadata: {{- include "wlancore.metadata" $id | nindent 2 }}
spec:
  replicas: 1
  serviceName: {{ include "wlancore.name" .root }}-{{ .name }}
  selector:
    matchLabels: {{- include "wlancore.selector" $id | nindent 6 }}
  template:
    metadata:
      labels: {{- include "wlancore.selector" $id | nindent 8 }}
      {{- if eq .name "nats" }}
      annotations: { checksum/config: {{ include "wlancore.natsConfig" .root | sha256sum | quote }} }
      {{- end }}
    spec:
      {{- include "wlancore.pod" (list .root .user) | nindent 6 }}
      containers:
        - name: {{ .name }}
          image: {{ quote $values.image }}
          resources: {{ toJson $values.resources }}
          {{- include "wlancore.confined" list | nindent 10 }}
          {{- .container | nindent 10 }}
          ports:
            - { name: {{ .name }}, containerPort: {{ .port }} }
          volumeMounts:
            - { name: data, mountPath: {{ .mountPath }} }
            - { name: scratch, mountPath: /tmp }
            {{- if eq .name "postgres" }}
            - { name: scratch, mountPath: /var/run/postgresql }
            {{- else }}
            - { name: config, mountPath: /etc/nats, readOnly: true }
            {{- end }}
            {{- if .root.Values.tls.enabled }}
            - { name: tls, mountPath: /tls, readOnly: true }
            {{- end }}
      volumes:
        - { name: scratch, emptyDir: {} }
        {{- if eq .name "nats" }}
        - { name: config, configMap: { name: {{ include "wlancore.name" .root }}-nats } }
        {{- end }}
        {{- if .root.Values.tls.enabled }}
        - { name: tls, secret: { secretName: {{ include "wlancore.tlsSecret" .root }}, defaultMode: 288 } }
        {{- end }}
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources: { requests: { storage: {{ $values.storage.size }} } }
        {{- with $values.storage.className }}
        storageClassName: {{ . }}
        {{- end }}
{{- end }}

{{- define "wlancore.postgres" -}}
args:
  - -c
  - max_connections={{ .Values.postgres.maxConnections }}
  {{- if .Values.tls.enabled }}
  {{- range list "ssl=on" "ssl_cert_file=/tls/tls.crt" "ssl_key_file=/tls/tls.key" }}
  - -c
  - {{ . }}
  {{- end }}
  {{- end }}
env:
  - { name: POSTGRES_USER, value: wlancore }
  # A folder of its own, since the volume's top belongs to root.
  - { name: PGDATA, value: /var/lib/postgresql/data/pgdata }
  {{- include "wlancore.secretEnv" (list . "POSTGRES_PASSWORD" "postgresPassword") | nindent 2 }}
readinessProbe:
  exec: { command: [pg_isready, -h, 127.0.0.1, -U, wlancore] }
  periodSeconds: 2
  timeoutSeconds: 5
{{- end }}

{{/* An outbox forgets what NATS has acknowledged, which by default may be two minutes from the disk. */}}
{{- define "wlancore.natsConfig" -}}
http_port: 8222
authorization { token: $NATS_TOKEN }
jetstream { store_dir: /data, max_file_store: 4G, sync_interval: always }
{{- if .Values.tls.enabled }}
tls { cert_file: /tls/tls.crt, key_file: /tls/tls.key }
{{- end }}
{{- end }}

{{- define "wlancore.nats" -}}
args: [-c, /etc/nats/nats.conf]
env:
  {{- include "wlancore.secretEnv" (list . "NATS_SECRET" "natsToken") | nindent 2 }}
  # NATS parses a variable's value, and would take one that starts with a digit for a number.
  - { name: NATS_TOKEN, value: '"$(NATS_SECRET)"' }
readinessProbe:
  httpGet: { path: /healthz, port: 8222 }
  periodSeconds: 2
  timeoutSeconds: 5
{{- end }}
