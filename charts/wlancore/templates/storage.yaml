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
  nats.conf: | {{- include "wlancore.natsConfig" . | nindent 4 }}
---
{{- include "wlancore.store" (dict "root" . "name" "nats" "user" 1000 "port" 4222 "mountPath" "/data" "container" (include "wlancore.nats" .)) }}
{{- end }}
