# No `needs`: these probes wait until an overlay sets `prometheus:`, which also adds the connector check.
id: prometheus
description: Prometheus, Mimir, Thanos or VictoriaMetrics

accepts:
  metricSelector: the label matchers for the service's metrics, such as app="checkout"; job="<service>" by default

probes:
  - id: prometheus-sweep
    label: Service metrics
    sweep: '{ {{#metricSelector}}{{metricSelector}}{{/metricSelector}}{{^metricSelector}}job="{{service}}"{{/metricSelector}} }'
    timeoutSeconds: 20

  # A sum falls both when a target fails its scrape and when it leaves service discovery.
  - id: prometheus-targets
    label: Scrape targets up
    promql: sum by (job) (up)

  # ALERTS does not exist while nothing fires; the zero keeps that from reading as an unknown metric.
  - id: prometheus-alerts
    label: Firing alerts
    promql: count by (alertname) (ALERTS{alertstate="firing"}) or vector(0)
