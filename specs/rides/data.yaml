scope: ${catalog}.rides

schemas:
  rides:
    description: Riders, stations and trips
    owner: data-platform
    tags: {domain: operations}
    grants:
      city-teams: read
      planners: read

volumes:
  damage_photos:
    description: Photos that riders send of damaged bikes
    grants:
      support: write

row_filters:
  own_city:
    description: A city team sees its own city
    type: string
    unrestricted: [planners, loader]
    allow:
      city-lyon: [Lyon]
      city-porto: [Porto]

column_masks:
  phone_ending:
    type: string
    unmasked: [support, loader]
    method: last4

functions:
  fare:
    description: One euro to unlock, and 15 cents for each minute after the tenth
    parameters:
      - {name: minutes, type: int}
    returns: decimal(8,2)
    sql: 1 + 0.15 * greatest(minutes - 10, 0)

tables:
  riders:
    description: One row per rider
    columns:
      - {name: rider_id, type: bigint}
      - {name: plan, type: string, description: "day, month or year"}
      - {name: phone, type: string, tags: {pii: phone}, mask: phone_ending}
    primary_key: [rider_id]
    grants:
      support: read

  stations:
    description: One row per docking station
    columns:
      - {name: station_id, type: int}
      - {name: name, type: string}
      - {name: city, type: string}
      - {name: bikes, type: int, description: Bikes docked now}
    primary_key: [station_id]

  trips:
    description: One row per trip
    columns:
      - {name: trip_id, type: bigint}
      - {name: rider_id, type: bigint}
      - {name: station_id, type: int, description: Where it began}
      - {name: city, type: string}
      - {name: started_at, type: timestamp}
      - {name: minutes, type: int}
    primary_key: [trip_id]
    foreign_keys:
      - {columns: [rider_id], references: riders}
      - {columns: [station_id], references: stations}
    cluster_by: [started_at]
    row_filter: {use: own_city, columns: [city]}

views:
  daily_trips:
    description: Trips and fares by day and city
    sql: |
      SELECT CAST(started_at AS date) AS day, city,
             count(*) AS trips, sum(${catalog}.rides.fare(minutes)) AS fares
      FROM ${catalog}.rides.trips
      GROUP BY ALL
