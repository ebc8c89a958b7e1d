{{- if .Values.load.enabled }}
{{- $scenario := .Values.load.scenario }}
{{- $name := include "wlancore.name" . }}
apiVersion: v1
kind: ConfigMap
metadata: {{- include "wlancore.metadata" (list . "load") | nindent 2 }}
data:
  scenario.json: {{ toJson $scenario | quote }}
---
apiVersion: batch/v1
kind: Job
metadata:
  name: {{ $name }}-load-{{ .Release.Revision }}
  labels: {{- include "wlancore.labels" (list . "load") | nindent 4 }}
spec:
  backoffLimit: 0
  template:
    metadata:
      labels: {{- include "wlancore.labels" (list . "load") | nindent 8 }}
    spec:
      restartPolicy: Never
      {{- include "wlancore.pod" (list . 1000) | nindent 6 }}
      containers:
        - name: load
          {{- include "wlancore.client" . | nindent 10 }}
          command: [sh, -ec, 'wlancore status --wait 600; exec wlancore load "$0"']
          args: [{{ ternary $scenario "/load/scenario.json" (kindIs "string" $scenario) | quote }}]
          volumeMounts:
            - { name: scenario, mountPath: /load, readOnly: true }
      volumes:
        - { name: scenario, configMap: { name: {{ $name }}-load } }
{{- end }}
