"""The command's JSON, with its keys as attributes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from fugacity._core import bracket_text


class Record:
    """A JSON object. `record.key` and `record["key"]` are the same, and iteration gives the keys."""

    def __init__(self, json: dict[str, Any]) -> None:
        self._json = json

    def to_dict(self) -> dict[str, Any]:
        """The plain JSON."""
        return self._json

    def __getitem__(self, key: str) -> Any:
        return _wrapped(self._json[key])

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_"):
            raise AttributeError(key)
        if key not in self._json:
            raise AttributeError(f"there is no '{key}' among {', '.join(self._json)}")
        return self[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._json)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._json]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and self._json == other._json

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {', '.join(self._json)}>"


class Estimate(Record):
    """Prints as 5.412(8). The error is None where the data cannot give one."""

    value: float
    error: float | None

    def __float__(self) -> float:
        return math.nan if self._json["value"] is None else float(self.value)

    def __repr__(self) -> str:
        return bracket_text(float(self), self.error)


def _wrapped(json: Any) -> Any:
    if isinstance(json, list):
        return [_wrapped(item) for item in json]
    if isinstance(json, dict):
        return Estimate(json) if {"value", "error"} <= json.keys() else Record(json)
    return json
