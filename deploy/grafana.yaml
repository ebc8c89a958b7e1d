# Mounted twice: Grafana reads the data sources from one copy and the providers from the other.
apiVersion: 1
datasources:
  - { name: Prometheus, type: prometheus, access: proxy, url: "http://prometheus:9090", isDefault: true }
providers:
  - { name: wlancore, type: file, options: { path: /dashboards } }
