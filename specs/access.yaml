roles:
  maintainer: [write, create, APPLY_TAG]

grants:
  - principals: [loader]
    schemas: ["${catalog}.*"]
    privileges: maintainer
    reason: Loads every table

assertions:
  - principal: contractors
    cannot: read
    schemas: ["${catalog}.*"]
  - principal: city-lyon
    can: read
    tables: ["${catalog}.rides.trips"]
