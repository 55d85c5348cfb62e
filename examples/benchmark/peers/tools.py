"""The peers that are Python packages: `python tools.py TOOL [SCHEMA] FILE`.

Each prints how many records it read. Its time, without the start of Python and the import, goes to
standard error.
"""

import importlib
import json
import os
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

THREADS = 2

Field = dict[str, Any]


def fields_of(schema: str) -> list[Field]:
    fields: list[Field] = json.loads(Path(schema).read_text())["fields"]
    return fields


def duckdb_count(duckdb: Any, schema: str, path: str, options: str = "", also: str = "") -> int:
    """Counting the values of every column makes DuckDB convert them all."""
    types = {"integer": "BIGINT", "number": "DOUBLE", "datetime": "TIMESTAMP", "uuid": "UUID"}
    types |= {"date": "DATE", "boolean": "BOOLEAN"}
    columns = {
        field["name"]: types.get(field.get("format") or field["type"], "VARCHAR")
        for field in fields_of(schema)
    }
    dialect = """header = true, auto_detect = false, delim = ',', quote = '"', escape = '"'"""
    table = f"read_csv(?, columns = {columns}, {dialect}{options})"
    query = f"SELECT {also or 'count(*)'}, count(COLUMNS(*)) FROM {table}"
    return int(duckdb.execute(query, [path]).fetchall()[0][0])


def duckdb_rejects(duckdb: Any, schema: str, path: str) -> int:
    return duckdb_count(duckdb, schema, path, options=", store_rejects = true")


def duckdb_key(duckdb: Any, schema: str, path: str) -> int:
    return duckdb_count(duckdb, schema, path, also="count(DISTINCT id)")


def duckdb_sniff(duckdb: Any, path: str) -> int:
    """Return the number of columns."""
    query = "SELECT len(Columns) FROM sniff_csv(?, sample_size = -1)"
    return int(duckdb.execute(query, [path]).fetchall()[0][0])


def polars_count(polars: Any, schema: str, path: str) -> int:
    types = {"integer": polars.Int64, "number": polars.Float64, "date": polars.Date}
    types |= {"datetime": polars.Datetime("us", "UTC"), "boolean": polars.Boolean}
    columns = {
        field["name"]: types.get(field["type"], polars.String) for field in fields_of(schema)
    }
    counts = polars.scan_csv(path, schema=columns).select(polars.all().count())
    return int(counts.collect(engine="streaming").item(0, 0))


def frictionless_count(frictionless: Any, schema: str, path: str) -> int:
    descriptor = frictionless.Schema.from_descriptor({"fields": fields_of(schema)})
    with frictionless.system.use_context(trusted=True):
        report = frictionless.Resource(path, schema=descriptor, encoding="utf-8").validate()
    return int(report.task.stats["rows"]) if report.valid else 0


def simdjson_count(simdjson: Any, path: str) -> int:
    parser, count = simdjson.Parser(), 0
    with open(path, "rb") as lines:
        for line in lines:
            parser.parse(line)
            count += 1
    return count


TOOLS: dict[str, Callable[..., int]] = {
    "duckdb": duckdb_count,
    "duckdb-rejects": duckdb_rejects,
    "duckdb-key": duckdb_key,
    "duckdb-sniff": duckdb_sniff,
    "polars": polars_count,
    "frictionless": frictionless_count,
    "simdjson": simdjson_count,
}


def main(tool: str, *paths: str) -> None:
    os.environ["POLARS_MAX_THREADS"] = str(THREADS)
    package = importlib.import_module(tool.split("-")[0])
    if tool.startswith("duckdb"):
        package = package.connect(config={"threads": THREADS})
        package.execute("SET enable_progress_bar = false").execute("SELECT ?", [1])
    began = time.perf_counter()
    print(TOOLS[tool](package, *paths))
    print(f"seconds: {time.perf_counter() - began}", file=sys.stderr)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    # Left to Python, a failure would end with status 1, which means a rejection.
    except Exception as failure:
        print(failure, file=sys.stderr)
        sys.exit(2)
