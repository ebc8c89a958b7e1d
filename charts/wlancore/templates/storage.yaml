{{- if not (or .Values.postgres.url .Values.postgres.existingSecret) }}
---
{{- include "wlancore.store" (dict "root" . "name" "postgres" "user" 999 "port" 5432 "mountPath" "/var/lib/postgresql/data" "container" (include "wlancore.postgres" .)) }}
{{- end }}
{{- if not (or .Values.nats.url .Values.nats.existingSecret) }}
---
apiVersion: v1
kind: ConfigMap
metadata: {{- include "wlancore.metadata" (list . "nats") | nindent 2 }}
data:
  nats.conf: |
    http_port: 8222
    authorization { token: $NATS_TOKEN }
    jetstream { store_dir: /data, max_file_store: 4G }
    {{- if .Values.tls.enabled }}
    tls { cert_file: /tls/tls.crt, key_file: /tls/tls.key }
    {{- end }}
---
{{- include "wlancore.store" (dict "root" . "name" "nats" "user" 1000 "port" 4222 "mountPath" "/data" "container" (include "wlancore.nats" .)) }}
{{- end }}
