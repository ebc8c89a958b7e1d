{{- $id := list . "monitoring" }}
{{- $labels := merge (include "wlancore.labels" $id | fromYaml) .Values.monitoring.labels }}
{{- if .Values.monitoring.serviceMonitor }}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata: { name: {{ include "wlancore.name" . }}, labels: {{ toJson $labels }} }
spec:
  selector:
    matchLabels:
      {{- include "wlancore.selector" (list . "") | nindent 6 }}
      wlancore/metrics: "true"
  endpoints:
    - { port: metrics }
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata: { name: {{ include "wlancore.name" . }}, labels: {{ toJson $labels }} }
spec: {{- .Files.Get "files/alerts.yaml" | nindent 2 }}
{{- end }}
{{- if .Values.monitoring.dashboard }}
---
apiVersion: v1
kind: ConfigMap
metadata: { name: {{ include "wlancore.name" . }}-dashboard, labels: {{ merge (dict "grafana_dashboard" "1") $labels | toJson }} }
data:
  wlancore.json: {{ .Files.Get "files/dashboard.json" | quote }}
{{- end }}
