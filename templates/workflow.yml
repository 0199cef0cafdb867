# Reviews each pull request, and applies main.
#
# For each environment in lakeform.yaml, make a GitHub environment of the same name with the variables DATABRICKS_HOST
# and DATABRICKS_CLIENT_ID and the secret DATABRICKS_CLIENT_SECRET. A pull request's code runs in `plan` with those
# credentials, so require a reviewer there. Each environment needs a `backend`: a runner keeps no state.
#
# To keep no secret, give the service principal a federation policy for each GitHub environment. Then give `plan` and
# `apply` `permissions: { contents: read, id-token: write }`, and put `DATABRICKS_AUTH_TYPE: github-oidc` in place of
# the secret.
name: Lakeform
on:
  pull_request:
  push:
    branches: [main]
permissions:
  contents: read
env:
  CHECKPOINT_DISABLE: '1'
  TF_IN_AUTOMATION: '1'
  TF_INPUT: '0'

jobs:
  review:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with: { fetch-depth: 2, persist-credentials: false }
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - run: npm ci
      - name: Annotate problems
        run: npm run -s lakeform -- validate --format github
      - name: Summarize who gains and loses what
        if: ${{ !cancelled() }}
        # HEAD is the pull request merged into its base, and HEAD^1 that base. To gate, add --fail-on widened,destructive,weakened.
        run: npm run -s lakeform -- diff --base HEAD^1 --format markdown >> "$GITHUB_STEP_SUMMARY"

  plan:
    needs: review
    if: github.event.pull_request.head.repo.full_name == github.repository
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        environment: [dev, prod]
    environment: ${{ matrix.environment }}
    steps:
      - uses: actions/checkout@v4
        with: { fetch-depth: 2, persist-credentials: false }
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - uses: hashicorp/setup-terraform@v3
        with: { terraform_wrapper: false }
      - run: npm ci
      - name: Plan the stacks that the change touches
        env:
          ENVIRONMENT: ${{ matrix.environment }}
          DATABRICKS_HOST: ${{ vars.DATABRICKS_HOST }}
          DATABRICKS_CLIENT_ID: ${{ vars.DATABRICKS_CLIENT_ID }}
          DATABRICKS_CLIENT_SECRET: ${{ secrets.DATABRICKS_CLIENT_SECRET }}
        run: |
          npm run -s lakeform -- synth --env "$ENVIRONMENT"
          stacks=$(npm run -s lakeform -- diff --env "$ENVIRONMENT" --base HEAD^1 --format stacks)
          for stack in $stacks; do
            terraform -chdir="cdktf.out/stacks/$stack" init
            terraform -chdir="cdktf.out/stacks/$stack" plan
          done

  apply:
    if: github.event_name == 'push'
    runs-on: ubuntu-latest
    strategy:
      max-parallel: 1
      matrix:
        environment: [dev, prod]
    environment: ${{ matrix.environment }}
    concurrency: lakeform-${{ matrix.environment }}
    steps:
      - uses: actions/checkout@v4
        with: { persist-credentials: false }
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - uses: hashicorp/setup-terraform@v3
        with: { terraform_wrapper: false }
      - run: npm ci
      # Every stack, so that a run that failed or was skipped is made up for, and expired grants go.
      - name: Apply
        env:
          ENVIRONMENT: ${{ matrix.environment }}
          DATABRICKS_HOST: ${{ vars.DATABRICKS_HOST }}
          DATABRICKS_CLIENT_ID: ${{ vars.DATABRICKS_CLIENT_ID }}
          DATABRICKS_CLIENT_SECRET: ${{ secrets.DATABRICKS_CLIENT_SECRET }}
        run: |
          npm run -s lakeform -- synth --env "$ENVIRONMENT"
          stacks=$(npm run -s lakeform -- stacks --env "$ENVIRONMENT")
          for stack in $stacks; do
            terraform -chdir="cdktf.out/stacks/$stack" init
            terraform -chdir="cdktf.out/stacks/$stack" apply -auto-approve
          done
