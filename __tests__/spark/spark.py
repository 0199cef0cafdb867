"""Runs the statements in one JSON file on a local Spark, and writes each one's rows or error to another."""

import json
import os
import sys

from pyspark.sql import SparkSession

source, target = sys.argv[1:]
spark = (
    SparkSession.builder.master("local[1]")
    .config("spark.ui.enabled", "false")
    .config("spark.driver.host", "127.0.0.1")
    .config("spark.sql.shuffle.partitions", "1")
    .config("spark.sql.warehouse.dir", os.path.join(os.getcwd(), "warehouse"))
    .getOrCreate()
)
spark.sparkContext.setLogLevel("OFF")


def outcome(statement):
    try:
        return {"rows": [list(row) for row in spark.sql(statement).collect()]}
    except Exception as error:
        return {"error": str(error)[:400]}


with open(source, encoding="utf-8") as file:
    results = [outcome(statement) for statement in json.load(file)]
with open(target, "w", encoding="utf-8") as file:
    json.dump(results, file, default=str)
spark.stop()
