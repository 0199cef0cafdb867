# Groups must exist in your Databricks account already: put your own names here.
groups:
  data-platform:
  analysts:
  support:

# Lakeform runs its own SQL here, such as that which sets a mask.
warehouses:
  shared:
    title: my_project-${env}
    size: 2X-Small
    permissions:
      analysts: use
      support: use

catalogs:
  ${catalog}:
    description: The data of my_project (${env})
    owner: data-platform
    # With Default Storage, as in Free Edition, the API makes no catalog. Make it in Catalog Explorer, and add:
    # adopt: true
