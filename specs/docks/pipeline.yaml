# Bronze to silver: what the docks report, cleaned by a pipeline.
schemas:
  ${catalog}.raw:
    description: Events as the docks send them
    owner: data-platform
    layer: bronze
  ${catalog}.docks:
    description: Cleaned dock events, and notes on repairs
    owner: data-platform
    layer: silver
    grants:
      planners: read

volumes:
  ${catalog}.raw.inbox:
    description: JSON files from the docks
    location: s3://pedal-${env}/landing/docks

pipelines:
  docks:
    title: pedal-${env} docks
    notify: data-platform@example.com
    permissions:
      data-platform: manage

tables:
  ${catalog}.raw.dock_events:
    description: Every event, as it came
    pipeline: docks
    sql: SELECT * FROM STREAM read_files('/Volumes/${catalog}/raw/inbox', format => 'json')

  ${catalog}.docks.events:
    description: One row for each bike that is docked or taken
    pipeline: docks
    sql: |
      SELECT CAST(station AS int) AS station_id, CAST(time AS timestamp) AS happened_at, kind
      FROM STREAM ${catalog}.raw.dock_events
    columns:
      - {name: station_id, type: int}
      - {name: happened_at, type: timestamp}
      - {name: kind, type: string}
    expectations:
      has_station: {check: station_id IS NOT NULL, on_violation: drop}
      known_kind: kind IN ('docked', 'taken')
    quarantine: ${catalog}.raw.rejected_events

jobs:
  hourly:
    title: pedal-${env} hourly
    schedule: 0 * * * *
    tasks:
      docks: {pipeline: docks}

anomaly_detection:
  ${catalog}.docks:
