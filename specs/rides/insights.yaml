scope: ${catalog}.rides

alerts:
  empty_stations:
    title: Too many stations are empty
    severity: critical
    sql: SELECT count_if(bikes = 0) AS empty FROM ${catalog}.rides.stations
    when: empty > ${empty_station_limit}
    schedule: "*/15 6-22 * * *"
    timezone: Europe/Paris
    retrigger: 2h
    notify_on_recovery: true
    body: "{{QUERY_RESULT_VALUE}} stations have no bike. {{ALERT_URL}}"
    run_as: loader

dashboards:
  ridership:
    title: Ridership
    permissions:
      city-teams: run
      planners: edit
    datasets:
      daily:
        sql: SELECT day, city, trips, fares FROM ${catalog}.rides.daily_trips
      stations:
        table: stations
    filters:
      - {type: multi-select, column: city, title: City}
    pages:
      - title: Overview
        filters:
          - {type: date-range, column: day, title: Days, default: {min: now-90d/d, max: now/d}}
        widgets:
          - {type: counter, title: Trips, dataset: daily, value: sum(trips)}
          - {type: counter, title: Fares, dataset: daily, value: sum(fares), format: {currency: EUR}}
          - {type: line, title: Trips by week, dataset: daily, x: weekly(day), y: sum(trips), color: city}
          - {type: pie, title: Fares by city, dataset: daily, value: sum(fares), color: city}
          - {type: table, title: Stations now, dataset: stations, columns: [name, city, bikes]}

genie_spaces:
  rides:
    title: Ask about rides
    description: Questions on trips and stations
    permissions:
      planners: run
    tables:
      - trips
      - name: stations
        columns:
          name: {synonyms: [dock], entity_matching: true}
    instructions: A trip of less than two minutes is a false start. Leave it out.
    sample_questions:
      - Which station was busiest last week?
    functions: [fare]
    examples:
      - question: How many trips began at each station?
        sql: |
          SELECT s.name, count(*) AS trips
          FROM ${catalog}.rides.trips t
          JOIN ${catalog}.rides.stations s USING (station_id)
          WHERE t.minutes >= 2
          GROUP BY s.name
    measures:
      average_minutes: avg(trips.minutes)
    filters:
      real trips: trips.minutes >= 2
