#!/usr/bin/env bash
# Installs Spark and Delta Lake into .venv-delta. Delta needs an older Spark than the one in .venv.
set -euo pipefail
cd "$(dirname "$0")/../.."

python3 -m venv .venv-delta
.venv-delta/bin/pip install --quiet --requirement __tests__/delta/requirements.txt
for artifact in delta-spark_2.13 delta-storage; do
  mvn --quiet --batch-mode dependency:copy "-Dartifact=io.delta:$artifact:4.0.0" -DoutputDirectory=.venv-delta/jars
done
