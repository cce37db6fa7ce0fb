groups:
  - name: partwise
    rules:
      - alert: PartwiseDown
        expr: up{job="partwise"} == 0
        for: 5m
        annotations:
          summary: Partwise does not answer, or refuses the token of Prometheus.
      - alert: PartwiseDiskNearlyFull
        expr: partwise_disk_spare_bytes < 2 * 1024 ^ 3 or predict_linear(partwise_disk_spare_bytes[6h], 24 * 3600) < 0
        for: 15m
        annotations:
          summary: The data folder's disk has less than 2 GB left for uploads, or will be full within a day.
      - alert: PartwiseDeliveriesFailed
        expr: max(partwise_deliveries{state="failed"}) > 0
        annotations:
          summary: Events or emails have been given up. GET /api/deliveries?state=failed says why.
      - alert: PartwiseDeliveriesWaiting
        expr: min(partwise_deliveries{state="waiting"}) > 0
        for: 2h
        annotations:
          summary: Events or emails have been waiting for two hours. GET /api/deliveries says why.
      - alert: PartwiseBackupOld
        expr: time() - max(partwise_backup_last_success_timestamp_seconds) > 26 * 3600
        for: 15m
        annotations:
          summary: No backup has succeeded for 26 hours. See journalctl -u partwise-backup.
