"""Python's values in the form in which the library reads the options of flags and run files."""

import os
from collections.abc import Iterable, Mapping


def option_text(value: object, separator: str = ",") -> str:
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return separator.join(f"{key}={item}" for key, item in value.items())
    if isinstance(value, Iterable):
        return separator.join(option_text(item) for item in value) or "[]"
    return str(value).lower()


def option_texts(keywords: Mapping[str, object]) -> dict[str, bytes]:
    """The keywords that are not None. Their values are bytes, since a file's name need not be UTF-8."""
    return {
        name: os.fsencode(option_text(value, "x" if name == "lattice" else ","))
        for name, value in keywords.items()
        if value is not None
    }
