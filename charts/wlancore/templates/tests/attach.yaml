apiVersion: v1
kind: Pod
metadata:
  {{- include "wlancore.metadata" (list . "test") | nindent 2 }}
  annotations: { helm.sh/hook: test, helm.sh/hook-delete-policy: before-hook-creation }
spec:
  restartPolicy: Never
  {{- include "wlancore.pod" (list . 1000) | nindent 2 }}
  containers:
    - name: attach
      {{- include "wlancore.client" . | nindent 6 }}
      command:
        - sh
        - -ec
        - |
          # If the core is not ready, the next step names the cause.
          wlancore status --wait 15 || true
          card=$(wlancore subscribers generate 1 --json)
          imsi=$(echo "$card" | sed -n 's/.*"firstImsi": "\([0-9]*\)".*/\1/p')
          trap 'wlancore subscribers delete "$imsi"' EXIT
          wlancore attach "$imsi" --gateway {{ include "wlancore.name" . }}-epdg --ping
