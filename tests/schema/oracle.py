"""Print what the frictionless package finds in tables, for differential.rs.

usage: oracle.py NAME...

Each NAME.csv is validated against NAME.json. A line of JSON for each lists its errors as
[record, field, kind], where the field is 0 if there is none.
"""

import json
import sys

from frictionless import Dialect, Resource, Schema, formats  # type: ignore[import-untyped, unused-ignore]


def errors(name: str) -> list[tuple[int, int, str]]:
    control = formats.CsvControl(delimiter=",", skip_initial_space=False)
    resource = Resource(
        path=f"{name}.csv",
        schema=Schema.from_descriptor(f"{name}.json"),
        dialect=Dialect(header_rows=[1], controls=[control]),
        encoding="utf-8",
    )
    report = resource.validate(limit_errors=1_000_000)
    found = []
    for record, field, kind, note in report.flatten(["rowNumber", "fieldNumber", "type", "note"]):
        if record is None:
            sys.exit(f"{name}: {kind}: {note}")
        found.append(
            (record, field or 0, "required" if note.startswith('constraint "required"') else kind)
        )
    return found


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        print(json.dumps(errors(argument)))
