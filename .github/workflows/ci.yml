name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with: { fetch-depth: 0 } # The upgrade tests build the release from the history.
      - uses: actions/setup-node@v4
        with: { node-version: 20, cache: npm }
      - uses: hashicorp/setup-terraform@v3
        with: { terraform_version: 1.11.4, terraform_wrapper: false }
      - run: npm run provider
      - run: .ci/run
