# Scrapes every server at its own address, whether or not it is ready.
scrape_configs:
  - job_name: steadypack
    scrape_interval: 15s
    authorization:
      credentials_file: /run/secrets/steadypack-read-token
    dns_sd_configs:
      # On Kubernetes the name is steadypack-metrics.NAMESPACE.svc.cluster.local.
      - { names: [steadypack], type: A, port: 8080 }
