warehouses:
  shared:
    title: pedal-${env}
    size: 2X-Small
    permissions:
      city-teams: use
      planners: use
      loader: use

catalogs:
  ${catalog}:
    description: Bike sharing (${env})
    owner: data-platform

destinations:
  dispatch:
    title: pedal-${env} dispatch
    email: [dispatch@example.com]
  # chat:
  #   slack:
  #     url: {secret: slack_url}   # read from TF_VAR_slack_url

routes:
  critical: [dispatch, data-platform@example.com]
  warning: [data-platform@example.com]
