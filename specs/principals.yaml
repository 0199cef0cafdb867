# These exist in the Databricks account already. Listing them catches typos, and members lets audits follow nesting.
groups:
  data-platform:
  support:
  planners:
  city-lyon:
  city-porto:
  city-teams:
    members: [city-lyon, city-porto]
  contractors:

service_principals:
  loader:
    application_id: 0b7c6a52-8d1e-4f3a-9c44-2e5f6a7b8c9d
