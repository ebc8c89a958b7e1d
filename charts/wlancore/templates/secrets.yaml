{{- $name := include "wlancore.name" . }}
apiVersion: v1
kind: Secret
metadata: {{- include "wlancore.metadata" (list . "config") | nindent 2 }}
stringData:
  config.json: {{ include "wlancore.config" . | quote }}
  {{- range $key := list "postgres" "nats" }}
  {{- with (get $.Values $key).url }}
  {{ $key }}Url: {{ quote . }}
  {{- end }}
  {{- end }}
{{- if not .Values.existingSecret }}
{{- $old := dig "data" dict (lookup "v1" "Secret" .Release.Namespace (printf "%s-secrets" $name)) }}
---
apiVersion: v1
kind: Secret
metadata:
  {{- include "wlancore.metadata" (list . "secrets") | nindent 2 }}
  # The volumes outlive an uninstall, and are useless without these.
  annotations: { helm.sh/resource-policy: keep }
data:
  {{- range list "masterKey" "rpcToken" "token" "readToken" "postgresPassword" "natsToken" }}
  {{ . }}: {{ get $old . | default (randBytes 32 | sha256sum | b64enc) }}
  {{- end }}
{{- end }}
