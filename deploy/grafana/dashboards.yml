apiVersion: 1
providers:
  - name: citygen
    options:
      path: /etc/grafana/dashboards
