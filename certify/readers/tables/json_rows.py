"""Tables in JSON. Numbers are kept as text, so that no digit is lost or added."""

import json
import re
from collections.abc import Iterable
from typing import Any

from certify.core.errors import InputError
from certify.core.options import option
from certify.readers.tables.cells import looks_numeric
from certify.readers.tables.rows import Row


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*(?:\{\s*["}]|\[\s*[-\[\]{"0-9])', text)) and not re.match(
        r"\s*\[\d+\] +\S", text
    )


def json_tables(text: str) -> list[list[Row]]:
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_object)
    values, text, position = [], text.rstrip(), 0
    try:
        while position < len(text):  # there may be one value a line
            while text[position].isspace():
                position += 1
            value, position = decoder.raw_decode(text, position)
            values.append(value)
        return _tables(values[0] if len(values) == 1 else values)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(fields := dict(pairs)) < len(pairs):
        raise InputError("a JSON object has the same key twice, so one of its values would be lost")
    return fields


def _tables(value: Any) -> list[list[Row]]:
    if isinstance(value, list):
        return [_rows(map(_fields, value))]
    if not isinstance(value, dict):
        return []
    if value.get("format") == "spectral-certificate":
        raise InputError(f"this is a certificate, not a table: give it with {option('certificate')}")
    if value and all(re.fullmatch(r"\D{0,8}[0-9]+", key) for key in value):
        return [_rows({"n": key} | _fields(item) for key, item in value.items())]
    columns = {key: item for key, item in value.items() if _is_column(item)}
    if len(columns) > 1 and len(set(map(len, columns.values()))) == 1:
        tables = [_rows(dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))]
        value = {key: item for key, item in value.items() if key not in columns}
    else:
        tables = []
    tables += [table for item in value.values() for table in _tables(item)]
    titles = [Row(0, (f"{key} = {item}",), True) for key, item in value.items() if isinstance(item, str)]
    return [titles + table for table in tables]


def _is_column(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def _fields(item: Any) -> dict[str, str]:
    """One row. The cells of a list have no names, unless it is a pair that starts with a decimal."""
    if isinstance(item, list):
        if (
            len(item) == 2
            and _is_column(item)
            and "." in item[0]
            and all(map(looks_numeric, item))
            and not _may_be_interval(*item)
        ):
            return {"re": item[0], "im": item[1]}
        item = {"\0" * (place + 1): cell for place, cell in enumerate(item)}
    if not isinstance(item, dict):
        return {"eigenvalue": item if isinstance(item, str) else ""}
    fields = {}
    for key, cell in item.items():
        if isinstance(cell, str):
            fields[key] = cell
        elif isinstance(cell, dict | list):
            parts = dict(zip(("re", "im"), cell, strict=False)) if len(cell) == 2 else {}
            inner = cell if isinstance(cell, dict) else parts
            if isinstance(cell, list) and (not parts or re.search("bound|interval|enclos", key)):
                fields[key] = str(cell).replace("'", "")
            else:
                fields |= {f"{name} {key}": str(part) for name, part in inner.items() if part is not None}
    return fields


def _may_be_interval(first: str, second: str) -> bool:
    """Two different numbers that start alike."""
    return first != second and first[:4] == second[:4] and first[:4].strip("-0.") != ""


def _rows(records: Iterable[dict[str, str]]) -> list[Row]:
    listed = list(records)
    names = list(dict.fromkeys(name for record in listed for name in record))
    header = Row(0, tuple(name.replace("\0", "").strip() for name in names))
    body = (
        Row(place, tuple(record.get(name, "") for name in names) if any(record.values()) else ("(empty)",))
        for place, record in enumerate(listed, 1)
    )
    return [header, *body]
