# The project file. Every other YAML file below this folder is a spec.
version: 1
name: pedal

warehouse: shared
folder: /Shared/pedal/${env}

vars:
  empty_station_limit: 20

environments:
  dev:
    protect: false
    vars:
      catalog: pedal_dev
      owns_tags: false
  prod:
    vars:
      catalog: pedal
      empty_station_limit: 5
      owns_tags: true
