groups:
  - name: citygen
    rules:
      - alert: CitygenDown
        expr: up{job="citygen"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: A server does not answer its scrape.

      - alert: CitygenStoreAway
        expr: citygen_ready == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: A server cannot reach its store, and refuses edits.

      - alert: CitygenCommitsFailing
        expr: increase(citygen_store_errors_total[5m]) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Edits cannot be stored. The disk may be full or read-only.

      - alert: CitygenInternalErrors
        # The second term is for errors that came before the server's first scrape.
        expr: >-
          sum by (instance) (increase(citygen_rpcs_total{code=~"INTERNAL|DATA_LOSS"}[10m])) > 0
          or sum by (instance) (citygen_rpcs_total{code=~"INTERNAL|DATA_LOSS"}
          unless citygen_rpcs_total offset 10m) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: Calls fail inside the server. Its log names the city.

      - alert: CitygenStoreDamaged
        expr: >-
          increase(citygen_store_damaged_reads_total[1h]) > 0
          or (citygen_store_damaged_reads_total > 0 unless citygen_store_damaged_reads_total offset 1h)
        labels: {severity: critical}
        annotations:
          summary: A stored record is damaged. Run citygen-server verify.

      - alert: CitygenReloadFailed
        expr: increase(citygen_reloads_total{outcome="failed"}[1h]) > 0
        labels: {severity: warning}
        annotations:
          summary: A server could not read its tokens or certificate again, and keeps the old ones.

      - alert: CitygenEditsSlow
        expr: histogram_quantile(0.9, sum by (instance, le) (rate(citygen_edit_to_delivery_seconds_bucket[5m]))) > 0.25
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: One update in ten takes over 250 ms to reach its watcher.

      - alert: CitygenOverMemoryBudget
        expr: citygen_city_memory_bytes > citygen_city_memory_budget_bytes
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The cities in use need more than --memory-budget.

      - alert: CitygenLimitReached
        expr: rate(citygen_refusals_total[5m]) > 0.1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Calls keep being refused for passing a limit.

      - alert: CitygenGeneratorsDiffer
        expr: count(count by (generator_version) (citygen_info)) > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Replicas draw the same city differently. Finish the upgrade.
