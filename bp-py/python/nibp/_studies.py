"""Estimators judged against true or reference pressures."""

import csv
import inspect
import json
import numbers
import os
import re
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from typing_extensions import Unpack

from nibp import _native
from nibp._host import Choice, Estimator, Host, Progress, split
from nibp._keywords import Path, keywords, kind, path
from nibp._options import CalibrateOptions, CompareOptions, ValidateOptions

Document = dict[str, Any]


def estimators() -> list[Document]:
    """Give each built-in estimator with its parameters and source, as `bp estimators` does."""
    found: list[Document] = json.loads(_native.estimators())["estimators"]
    return found


def compare(
    own: Mapping[str, Estimator] | Estimator | None = None,
    *,
    progress: Progress = True,
    **options: Unpack[CompareOptions],
) -> Document:
    """Rank your own estimators among the built-in ones, on simulated subjects.

    Args:
        own: Functions by name, or one function. Each takes a `Sweep` and returns (systolic,
            diastolic), or None to refuse. It is asked only about sweeps that pass the checks of
            the signal, and its answers are checked like any other's. It is called on your thread,
            in no fixed order of subjects, and whatever it raises ends the run and reaches you.
        progress: Whether a long run draws a bar, or a function to call instead.
        **options: The flags of `bp compare`, such as `subjects=500`, `scenario="diverse"`,
            `estimator=["robust", "slope"]` or `calibrated=True`.

    Returns:
        The JSON of `bp compare`, whose "estimators" are in order of rank. Several scenarios each
        have such a document, under "scenarios".
    """
    names, functions = split(own)
    if names is not None:
        raise TypeError(
            f"`own` must be a dict of functions, not {kind(own)}: "
            "built-in estimators are chosen with `estimator`"
        )
    with Host(functions, progress) as host:
        text, causes = _native.compare(host, keywords(options))
    return host.document(text, causes)


def validate(
    index: Path | None = None,
    *,
    pairs: Path | Mapping[str, ArrayLike] | None = None,
    estimator: Choice | None = None,
    progress: Progress = True,
    **options: Unpack[ValidateOptions],
) -> Document:
    """Measure agreement with reference readings, by each validation protocol.

    Args:
        index: A table of `file,subject,sys,dia`: recordings and their references.
        pairs: Instead, any device's readings as `subject,ref_sys,ref_dia,sys,dia`, or under other
            names that the command knows. It is a file, a dict of columns or a pandas DataFrame.
            NaN or None is a missing value.
        estimator: For an index, as for `analyze`.
        progress: Whether a long run draws a bar, or a function to call instead.
        **options: The other flags of `bp validate`.

    Returns:
        The JSON of `bp validate`. An error is the reading less the reference.
    """
    if (index is None) == (pairs is None):
        raise TypeError("give either an `index` of recordings or `pairs` of readings")
    if index is not None and hasattr(index, "keys"):
        raise TypeError("`index` must be a path: give columns of readings as `pairs`")
    names, own = split(estimator)
    if own and pairs is not None:
        raise TypeError("`estimator` needs an `index` of recordings, and `pairs` are already read")
    study = None if index is None else path("index", index)
    with _sheet(pairs) as (sheet, reword), Host(own, progress, reword=reword) as host:
        flags = keywords({"pairs": sheet, "estimator": names, **options})
        text, causes = _native.validate(host, flags, study)
    return host.document(text, causes)


@contextmanager
def _sheet(pairs: object) -> Iterator[tuple[str | None, Callable[[str], str]]]:
    """Give `pairs` as a file, and a function that keeps a temporary one out of messages.

    Columns are written out so that they get a file's rules for names and values.
    """
    if pairs is None or isinstance(pairs, str | os.PathLike):
        yield None if pairs is None else path("pairs", pairs), str
        return
    columns = _columns(pairs)
    with tempfile.TemporaryDirectory() as folder:
        sheet = os.path.join(folder, "pairs.csv")
        with open(sheet, "w", newline="", encoding="utf-8") as file:
            # Without quotes, the row of a subject named "# 1" would be a comment.
            writer = csv.writer(file, quoting=csv.QUOTE_ALL)
            writer.writerows([columns, *zip(*columns.values(), strict=True)])

        def reword(message: str) -> str:
            lines = r"\blines? \d+(?:(?:, | and )\d+)*"
            return re.sub(lines, _as_rows, message.replace(sheet, "`pairs`"))

        yield sheet, reword


def _as_rows(lines: re.Match[str]) -> str:
    """Count rows from 1, as lines are, but without the header."""
    return re.sub(r"\d+", lambda line: str(int(line[0]) - 1), lines[0]).replace("line", "row")


def _columns(table: Any) -> dict[str, list[str]]:
    if not hasattr(table, "keys"):
        raise TypeError(f"`pairs` must be a path or a dict of columns, not {kind(table)}")
    columns = {}
    for name in table:
        values: NDArray[np.object_] = np.ma.asarray(table[name], dtype=object)
        if values.ndim != 1:
            raise ValueError(f"the column {name} must have one dimension, not shape {values.shape}")
        columns[_cell(name)] = [_cell(one) for one in values.tolist()]
    lengths = {name: len(values) for name, values in columns.items()}
    if len(set(lengths.values())) > 1:
        raise ValueError(f"the columns differ in length: {lengths}")
    return columns


def _cell(value: object) -> str:
    """Give a value as text on one line. A missing one, as NumPy or pandas has it, is empty."""
    is_missing = not isinstance(value, str) and str(value) in ("None", "nan", "<NA>")
    return "" if is_missing else " ".join(str(value).splitlines())


def calibrate(
    estimator: str | Callable[..., Sequence[float] | None],
    index: Path | None = None,
    *,
    parameters: Mapping[str, tuple[float, float]] | None = None,
    progress: Progress = True,
    **options: Unpack[CalibrateOptions],
) -> Document:
    """Fit an estimator's parameters, and judge the fit on subjects that were left out of it.

    Args:
        estimator: A built-in one's name, or a function of a `Sweep` and of keyword parameters.
        index: Recordings and their references, as for `validate`. Without it the subjects are
            simulated.
        parameters: For a function, the lowest and the highest value of each parameter to fit.
            The search starts at the function's default if that is in range, or else in the middle.
        progress: Whether a long run draws a bar, or a function to call instead.
        **options: The other flags of `bp calibrate`, such as `subjects=500` or `scenario`.

    Returns:
        The JSON of `bp calibrate`, and under "values" a dict of the fitted values. That is for
        `set=`, or for your function's keywords.

    Raises:
        ValueError: There are too few subjects for a fit, or an option cannot be right.
    """
    if not isinstance(estimator, str) and not callable(estimator):
        raise TypeError(f"`estimator` must be a name or a function, not {kind(estimator)}")
    name, own = split(estimator)
    if callable(estimator) == (parameters is None):
        raise TypeError("a function needs `parameters`, and a built-in estimator takes `fit`")
    knobs = _knobs(estimator, parameters) if callable(estimator) else []
    study = None if index is None else path("index", index)
    with Host(own, progress, [knob[0] for knob in knobs]) as host:
        flags = keywords({"estimator": name, **options})
        text, causes = _native.calibrate(host, flags, study, knobs)
    document = host.document(text)
    if causes:
        raise ValueError(host.worded(causes[0]))
    document["values"] = {one["name"]: one["value"] for one in document["parameters"]}
    return document


def _knobs(
    function: Callable[..., object], parameters: object
) -> list[tuple[str, float, float, float]]:
    """Give each parameter's name, its lowest and highest value, and its start."""
    if not isinstance(parameters, Mapping):
        raise TypeError(f"`parameters` must be a dict of ranges, not {kind(parameters)}")
    declared = inspect.signature(function).parameters
    knobs = []
    for name, ends in parameters.items():
        is_pair = isinstance(ends, list | tuple) and len(ends) == 2
        if not is_pair or not all(isinstance(end, numbers.Real) for end in ends):
            raise TypeError(f"the parameter {name} needs (lowest, highest), not {ends!r}")
        low, high = map(float, ends)
        default = declared[name].default if name in declared else None
        start = (low + high) / 2
        if isinstance(default, numbers.Real) and low <= float(default) <= high:
            start = float(default)
        knobs.append((name, low, high, start))
    return knobs
