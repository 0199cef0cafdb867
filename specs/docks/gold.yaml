# Gold: figures for planners, and for the city's open data portal.
scope: ${catalog}.usage

schemas:
  usage:
    description: Figures that are ready to publish
    owner: data-platform
    layer: gold
    grants:
      planners: read

tables:
  station_days:
    description: Bikes taken, by station and day
    pipeline: docks
    sql: |
      SELECT station_id, CAST(happened_at AS date) AS day, count_if(kind = 'taken') AS taken
      FROM ${catalog}.docks.events
      GROUP BY ALL
    columns:
      - {name: station_id, type: int}
      - {name: day, type: date}
      - {name: taken, type: bigint}

metric_views:
  demand:
    description: Demand by station and month
    source: ${catalog}.usage.station_days
    dimensions:
      - {name: station, expr: station_id}
      - {name: month, expr: "date_trunc('MONTH', day)"}
    measures:
      - {name: bikes_taken, expr: SUM(taken)}

recipients:
  open_data_portal:
    environments: [prod]

shares:
  station_usage:
    environments: [prod]
    tables: [station_days]
    recipients: open_data_portal
