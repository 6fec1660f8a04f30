"""Keyword arguments on their way to the command's flags, which check their values."""

import numbers
import os
import re
from collections.abc import Iterator, Mapping

import numpy as np

Keywords = list[tuple[str, bool | str | float]]
Path = str | os.PathLike[str]

_FLAG = re.compile(r"(?<![\w/.-])--([a-z]+(?:-[a-z]+)*)(?: <[^>]+>)?")


def keywords(options: Mapping[str, object]) -> Keywords:
    """Give one keyword for each value. None stands for the default."""
    return [
        (name, _plain(name, one))
        for name, value in options.items()
        if value is not None
        for one in _each(name, value)
    ]


def _each(name: str, value: object) -> Iterator[object]:
    if name == "set":
        if not isinstance(value, Mapping):
            raise TypeError(f"`set` must be a dict of parameters and values, not {kind(value)}")
        yield from (f"{key}={_plain(str(key), one)}" for key, one in value.items())
    elif isinstance(value, list | tuple):
        if not value:
            raise ValueError(f"`{name}` is empty")
        yield from value
    else:
        yield value


def _plain(name: str, value: object) -> bool | str | float:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return int(float(value)) if float(value).is_integer() else float(value)
    if isinstance(value, os.PathLike):
        return path(name, value)
    if isinstance(value, str):
        return str(value)
    raise TypeError(f"`{name}` cannot be {kind(value)}")


def path(name: str, value: object) -> str:
    """Give a path as text. To the command `-` is standard input, but here it is a file's name."""
    if not isinstance(value, str | os.PathLike):
        raise TypeError(f"`{name}` must be a path, not {kind(value)}")
    text = os.fsdecode(value)
    return os.path.join(os.curdir, text) if text == "-" else text


def kind(value: object) -> str:
    """Name a value's type for a message."""
    return "None" if value is None else f"a value of type {type(value).__name__}"


def in_keywords(message: str) -> str:
    """Rewrite a message's flags as keywords: `--time-column` becomes `time_column`."""
    message = _FLAG.sub(lambda flag: f"`{flag[1].replace('-', '_')}`", message)
    return re.sub(r"'(`\w+`)'", r"\1", message)
