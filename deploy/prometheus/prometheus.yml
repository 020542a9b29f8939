global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: citygen
    static_configs:
      - targets: [server1:9464, server2:9464, server3:9464]
