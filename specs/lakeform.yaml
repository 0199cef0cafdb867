# The project file. Every other YAML file below this folder is a spec.
version: 1
name: pedal

warehouse: shared
folder: /Platform/pedal/${env}

vars:
  empty_station_limit: 20

environments:
  dev:
    protect: false
    vars:
      catalog: pedal_dev
  prod:
    vars:
      catalog: pedal
      empty_station_limit: 5
