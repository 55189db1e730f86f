"""Bytes to JSON values, refusing whatever two parsers might read differently (SPEC 2.1)."""

import json
from typing import NoReturn

from checker.core import limits
from checker.core.errors import InvalidError


def load(data: bytes) -> object:
    limits.within(len(data), limits.FILE_BYTES, "the size of the file in bytes")
    if not data or data.isspace():
        raise InvalidError("the file is empty")
    separators = sum(data.count(mark) for mark in (b",", b"[", b"{"))
    limits.within(separators, limits.VALUES, "the number of commas and opening brackets")
    try:
        return json.loads(
            data,
            object_pairs_hook=_unique_keys,
            parse_int=_small_integer,
            parse_float=_inexact,
            parse_constant=_inexact,
        )
    except RecursionError:
        raise InvalidError(f"past a limit: nested more than {limits.NESTING} deep") from None
    except ValueError as error:
        raise InvalidError(f"not JSON, or cut short: {error}") from None


def _unique_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    fields: dict[str, object] = {}
    for key, value in pairs:
        if key in fields:
            raise InvalidError(f"duplicate key {key[:40]!a}")
        fields[key] = value
    return fields


def _small_integer(digits: str) -> int:
    limits.within(len(digits), 16, "the length of a JSON integer")
    return int(digits)


def _inexact(token: str) -> NoReturn:
    raise InvalidError(f"not a certificate: it holds the JSON float {token[:40]}, and numbers must be exact")
