{{- $name := include "wlancore.name" . }}
{{- $allPorts := include "wlancore.ports" . | fromYaml }}
{{- range (include "wlancore.workloads" . | fromJson).all }}
{{- $longest := printf "%s-%s-rpc" $name .name }}
{{- if not (regexMatch "^[a-z][a-z0-9-]{0,62}$" $longest) }}
  {{- fail (printf "%s can't be a Service's name, which begins with a letter, has no dot, and has at most 63 characters; rename the release or the HSS" $longest) }}
{{- end }}
---
# Headless, so that gRPC clients see every replica and spread their calls.
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}-{{ .name }}-rpc
  labels:
    {{- include "wlancore.labels" (list $ .name) | nindent 4 }}
    wlancore/metrics: "true"
spec:
  clusterIP: None
  selector: {{- include "wlancore.selector" (list $ .name) | nindent 4 }}
  ports:
    - { name: grpc, port: 7400, targetPort: grpc }
    - { name: metrics, port: 9400, targetPort: metrics }
{{- if get $allPorts .name }}
{{- $type := .values.service.type }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "wlancore.metadata" (list $ .name) | nindent 2 }}
  annotations: {{ toJson .values.service.annotations }}
spec:
  type: {{ $type }}
  {{- if ne $type "ClusterIP" }}
  # Keeps the sender's address, by which RADIUS knows its clients and the filter its devices.
  externalTrafficPolicy: Local
  {{- end }}
  # Ports 500 and 4500 of one device then meet in one replica.
  sessionAffinity: ClientIP
  selector: {{- include "wlancore.selector" (list $ .name) | nindent 4 }}
  ports:
    {{- range get $allPorts .name }}
    {{- if not .own }}
    - { name: {{ .name }}, protocol: {{ .protocol }}, port: {{ .outer | default .port }}, targetPort: {{ .name }} }
    {{- end }}
    {{- end }}
{{- end }}
{{- end }}
