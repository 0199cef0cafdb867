"""A local Spark with Delta Lake. It answers each line of JSON in one file with a line of JSON in another."""

import json
import os
import sys

# These are pipes, and the other side waits until they are open, so nothing that may fail comes first.
requests = open(sys.argv[1], encoding="utf-8")
replies = open(sys.argv[2], "w", encoding="utf-8")

from pyspark.sql import SparkSession

SETTINGS = {
    "spark.driver.extraClassPath": os.path.join(sys.prefix, "jars", "*"),
    "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension",
    "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
    "spark.sql.sources.default": "delta",
    "spark.sql.warehouse.dir": os.path.join(os.getcwd(), "warehouse"),
    "spark.sql.session.timeZone": "UTC",
    "spark.driver.host": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    # The tables are tiny, so compiling and splitting work costs more than it saves.
    "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
    "spark.sql.shuffle.partitions": "1",
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.codegen.wholeStage": "false",
    "spark.databricks.delta.snapshotPartitions": "1",
    "spark.databricks.delta.stats.skipping": "false",
    "spark.databricks.delta.properties.defaults.checkpointInterval": "1000",
}
spark = SparkSession.builder.master("local[1]").config(map=SETTINGS).getOrCreate()
spark.sparkContext.setLogLevel("OFF")


def rows(statement):
    return [list(row) for row in spark.sql(statement).collect()]


def describe(table):
    fields = [
        {**field.jsonValue(), "text": field.dataType.simpleString()}
        for field in spark.table(table).schema
    ]
    properties = dict(rows(f"SHOW TBLPROPERTIES {table}"))
    properties.pop("delta.checkpointInterval", None)  # It comes from SETTINGS, not from a statement.
    return {"fields": fields, "properties": properties}


def generate(table, columns, expression):
    """SQL cannot make a generated column. This makes the last of these, which all hold integers."""
    tables = spark._jvm.io.delta.tables.DeltaTable
    builder = tables.create(spark._jsparkSession).tableName(table)
    for name in columns[:-1]:
        builder = builder.addColumn(name, "int")
    last = tables.columnBuilder(columns[-1]).dataType("int").generatedAlwaysAs(expression).build()
    builder.addColumn(last).execute()


CALLS = {"sql": rows, "describe": describe, "generate": generate}

for line in requests:
    call, *arguments = json.loads(line)
    try:
        reply = {"value": CALLS[call](*arguments)}
    except Exception as error:
        reply = {"error": str(error)[:400]}
    print(json.dumps(reply, default=str), file=replies, flush=True)
spark.stop()
