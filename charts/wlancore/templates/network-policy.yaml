{{- if .Values.networkPolicy.enabled }}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: {{- include "wlancore.metadata" (list . "policy") | nindent 2 }}
spec:
  podSelector:
    matchLabels: {{- include "wlancore.selector" (list . "") | nindent 6 }}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: {{- include "wlancore.selector" (list . "") | nindent 14 }}
    - ports:
        - { port: metrics }
        {{- range $ports := include "wlancore.ports" . | fromYaml }}
        {{- range $ports }}
        - { port: {{ .name }}, protocol: {{ .protocol }} }
        {{- end }}
        {{- end }}
    {{- if or (eq .Values.epdg.exposure "hostNetwork") (dig "wagFilter" "interfaces" list (include "wlancore.config" . | fromJson)) }}
    # A pod on the host's network comes from its node's address, which no selector matches.
    - ports: [{ port: grpc }, { port: relay, protocol: UDP },  { port: postgres }, { port: nats }]
    {{- end }}
{{- end }}
