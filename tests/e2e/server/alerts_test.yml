# For `promtool test rules`. In each case all is well for ten minutes, and then it is not.
rule_files: [../../../deploy/prometheus/alerts.yml]

tests:
  - interval: 1m
    input_series:
      - series: 'up{job="citygen",instance="a"}'
        values: 1x10 0x20
    alert_rule_test:
      - {eval_time: 10m, alertname: CitygenDown}
      - eval_time: 30m
        alertname: CitygenDown
        exp_alerts:
          - exp_labels: {severity: critical, job: citygen, instance: a}
            exp_annotations:
              summary: A server does not answer its scrape.

  - interval: 1m
    input_series:
      - series: 'citygen_ready{instance="a"}'
        values: 1x10 0x20
    alert_rule_test:
      - {eval_time: 10m, alertname: CitygenStoreAway}
      - eval_time: 30m
        alertname: CitygenStoreAway
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations:
              summary: A server cannot reach its store, and refuses edits.

  - interval: 1m
    input_series:
      - series: 'citygen_store_errors_total{instance="a"}'
        values: 0x10 1+1x20
    alert_rule_test:
      - {eval_time: 10m, alertname: CitygenCommitsFailing}
      - eval_time: 30m
        alertname: CitygenCommitsFailing
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations:
              summary: Edits cannot be stored. The disk may be full or read-only.

  - interval: 1m
    input_series:
      - series: 'citygen_rpcs_total{instance="a",code="NOT_FOUND"}'
        values: 0+9x30
      - series: 'citygen_rpcs_total{instance="a",code="DATA_LOSS"}'
        values: 0x10 1+1x20
    alert_rule_test:
      - {eval_time: 10m, alertname: CitygenInternalErrors}
      - eval_time: 30m
        alertname: CitygenInternalErrors
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations:
              summary: Calls fail inside the server. Its log names the city.

  # One burst before the first scrape, and none after.
  - interval: 1m
    input_series:
      - series: 'citygen_rpcs_total{instance="a",code="INTERNAL"}'
        values: _x11 5x20
    alert_rule_test:
      - {eval_time: 10m, alertname: CitygenInternalErrors}
      - eval_time: 15m
        alertname: CitygenInternalErrors
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations:
              summary: Calls fail inside the server. Its log names the city.
      - {eval_time: 30m, alertname: CitygenInternalErrors}

  - interval: 1m
    input_series:
      - series: 'citygen_store_damaged_reads_total{instance="a"}'
        values: 0x10 1x20
    alert_rule_test:
      - {eval_time: 10m, alertname: CitygenStoreDamaged}
      - eval_time: 30m
        alertname: CitygenStoreDamaged
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations:
              summary: A stored record is damaged. Run citygen-server verify.

  - interval: 1m
    input_series:
      - series: 'citygen_reloads_total{instance="a",outcome="done"}'
        values: 0+1x30
      - series: 'citygen_reloads_total{instance="a",outcome="failed"}'
        values: 0x10 1x20
    alert_rule_test:
      - {eval_time: 10m, alertname: CitygenReloadFailed}
      - eval_time: 30m
        alertname: CitygenReloadFailed
        exp_alerts:
          - exp_labels: {severity: warning, instance: a, outcome: failed}
            exp_annotations:
              summary: A server could not read its tokens or certificate again, and keeps the old ones.

  - interval: 1m
    input_series:
      - series: 'citygen_edit_to_delivery_seconds_bucket{instance="a",le="0.25"}'
        values: 0+60x10 600x20
      - series: 'citygen_edit_to_delivery_seconds_bucket{instance="a",le="1"}'
        values: 0+60x31
      - series: 'citygen_edit_to_delivery_seconds_bucket{instance="a",le="+Inf"}'
        values: 0+60x31
    alert_rule_test:
      - {eval_time: 10m, alertname: CitygenEditsSlow}
      - eval_time: 30m
        alertname: CitygenEditsSlow
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations:
              summary: One update in ten takes over 250 ms to reach its watcher.

  - interval: 1m
    input_series:
      - series: 'citygen_city_memory_bytes{instance="a"}'
        values: 1x10 3x20
      - series: 'citygen_city_memory_budget_bytes{instance="a"}'
        values: 2x31
    alert_rule_test:
      - {eval_time: 10m, alertname: CitygenOverMemoryBudget}
      - eval_time: 30m
        alertname: CitygenOverMemoryBudget
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations:
              summary: The cities in use need more than --memory-budget.

  - interval: 1m
    input_series:
      - series: 'citygen_refusals_total{instance="a",limit="max-watchers"}'
        values: 0+1x10 70+60x20
    alert_rule_test:
      - {eval_time: 10m, alertname: CitygenLimitReached}
      - eval_time: 30m
        alertname: CitygenLimitReached
        exp_alerts:
          - exp_labels: {severity: warning, instance: a, limit: max-watchers}
            exp_annotations:
              summary: Calls keep being refused for passing a limit.

  - interval: 1m
    input_series:
      - series: 'citygen_info{instance="a",generator_version="1"}'
        values: 1x31
      - series: 'citygen_info{instance="b",generator_version="2"}'
        values: _x11 1x20
    alert_rule_test:
      - {eval_time: 10m, alertname: CitygenGeneratorsDiffer}
      - eval_time: 30m
        alertname: CitygenGeneratorsDiffer
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Replicas draw the same city differently. Finish the upgrade.
