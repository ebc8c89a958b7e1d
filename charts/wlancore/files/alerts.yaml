groups:
  - name: wlancore
    rules:
      - alert: WlancoreNoGateway
        expr: absent(wlancore_tunnels)
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No epdg is being scraped.
      - alert: WlancoreCoreFault
        expr: sum by (cause) (rate(wlancore_flows_total{cause=~".*-unavailable|internal-error|wrong-master-key|overloaded"}[5m])) > 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Flows fail with {{ $labels.cause }}. Run `wlancore status` and `wlancore trace --failed`.
      - alert: WlancoreManyFailures
        expr: >-
          sum(rate(wlancore_flows_total{flow=~"attach|wifi-authentication",outcome="failed"}[10m]))
          / sum(rate(wlancore_flows_total{flow=~"attach|wifi-authentication"}[10m])) > 0.2
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Over a fifth of the attaches fail.
      - alert: WlancorePoolExhausted
        expr: sum(rate(wlancore_flows_total{cause="address-pool-exhausted"}[5m])) > 0
        labels: { severity: warning }
        annotations:
          summary: An APN has run out of addresses.
      - alert: WlancoreSlowAttaches
        expr: histogram_quantile(0.99, sum by (le) (rate(wlancore_flow_duration_seconds_bucket{flow="attach",outcome="ok"}[10m]))) > 2.5
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: The slowest attaches take over 2.5 s.
      - alert: WlancoreEventsStuck
        expr: sum by (consumer) (rate(wlancore_events_handled_total{cause!=""}[5m])) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: The consumer {{ $labels.consumer }} keeps failing.
      - alert: WlancoreSpansLost
        expr: sum(rate(wlancore_spans_lost_total[5m])) > 0
        for: 15m
        labels: { severity: info }
        annotations:
          summary: The trace store does not take all spans.
