"""The Python side of a run: the user's estimators, the progress bar, notes and errors."""

from __future__ import annotations

import json
import numbers
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from types import TracebackType
from typing import Any, NoReturn

import numpy as np
from tqdm import tqdm

from nibp._keywords import in_keywords, kind
from nibp._stages import Envelope, Sound, Sweep, Table, arrays

Estimator = Callable[[Sweep], Sequence[float] | None]
"""Gives (systolic, diastolic) or (systolic, diastolic, mean) in mmHg, or None to refuse."""

Choice = str | Sequence[str] | Estimator | Mapping[str, Estimator]
"""Built-in estimators by name, a function, or functions by name."""

Progress = bool | Callable[[str, int, int | None], object]
"""Whether to draw a bar, or a function that takes the task, the steps done and their total."""

# Shorter runs draw no bar.
_BAR_DELAY_S = 1.0


class Note(UserWarning):
    """Something was assumed, skipped or corrected, or the input gave no reading."""


def split(choice: Choice | None) -> tuple[object, dict[str, Estimator]]:
    """Part a choice of estimators into the names of built-in ones and the user's own."""
    if callable(choice):
        return None, {getattr(choice, "__name__", "own"): choice}
    if not isinstance(choice, Mapping):
        return choice, {}
    for name, function in choice.items():
        if not isinstance(name, str):
            raise TypeError(f"an estimator's name must be a string, not {kind(name)}")
        if not name:
            raise ValueError("an estimator's name is empty")
        if not callable(function):
            raise TypeError(f"the estimator {name} must be a function, not {kind(function)}")
    return None, dict(choice)


class Host:
    """Serves one run of the compiled module, as a context manager around the call.

    The module calls `estimate`, `progress` and `note` on the caller's thread.
    """

    def __init__(
        self,
        own: Mapping[str, Callable[..., object]] | None = None,
        progress: Progress = False,
        parameters: Sequence[str] = (),
        reword: Callable[[str], str] = str,
    ) -> None:
        if not isinstance(progress, bool) and not callable(progress):
            raise TypeError(f"`progress` must be True, False or a function, not {kind(progress)}")
        self.names = list(own or {})
        self._own = own or {}
        self._parameters = parameters
        self._progress = progress
        self._reword = reword
        self._notes: list[str] = []
        self._bar: tqdm[NoReturn] | None = None
        self._task: tuple[str, int | None] | None = None

    def __enter__(self) -> Host:
        return self

    def __exit__(
        self,
        error_type: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        if self._bar is not None:
            self._bar.close()
        # An error of the compiled module has no Python frame under the call. Any other is the
        # user's own, and stays as it is.
        if traceback and not traceback.tb_next and error and error_type in (ValueError, TypeError):
            error.args = (self.worded(str(error)),)

    def worded(self, message: str) -> str:
        """Put one of the command's messages in Python's terms."""
        return self._reword(in_keywords(message))

    def document(self, text: str, causes: Iterable[str] = ()) -> dict[str, Any]:
        """Read a run's JSON, and warn the caller's caller of its notes and `causes`."""
        document: dict[str, Any] = json.loads(text)
        if "notes" in document:
            document["notes"] = [self.worded(note) for note in document["notes"]]
        for note in [*self._notes, *document.get("notes", ()), *map(self.worded, causes)]:
            warnings.warn(note, Note, stacklevel=3)
        return document

    def note(self, note: str) -> None:
        """Keep a note until the run is over."""
        self._notes.append(self.worded(note))

    def progress(self, task: str, done: int, total: int | None) -> None:
        """Show that `done` steps of `task` are done."""
        if callable(self._progress):
            self._progress(task, done, total)
        elif self._progress:
            if self._bar is None or self._task != (task, total):
                if self._bar is not None:
                    self._bar.close()
                self._task = (task, total)
                self._bar = tqdm(
                    desc=task, total=total, initial=done, delay=_BAR_DELAY_S, leave=False
                )
            self._bar.update(done - self._bar.n)

    def estimate(
        self,
        at: int,
        values: list[float],
        beats: Table,
        envelope: Table,
        sound: Table | None,
        direction: str,
        pulse_bpm: float | None,
    ) -> tuple[float, float, float] | None:
        """Ask the estimator in position `at`, with `values` for its parameters."""
        columns = arrays(beats)
        sweep = Sweep(
            pressure=columns["cuff_mmhg"],
            height=columns["height_mmhg"],
            time_s=columns["time_s"],
            direction=direction,
            pulse_bpm=pulse_bpm,
            envelope=Envelope(**arrays(envelope)),
            sound=None if sound is None else Sound(**arrays(sound)),
        )
        name = self.names[at]
        answer = self._own[name](sweep, **dict(zip(self._parameters, values, strict=True)))
        return None if answer is None else _pressures(name, answer)


def _pressures(name: str, answer: object) -> tuple[float, float, float]:
    """Check an estimator's answer. A mean that it leaves out is diastolic + pulse pressure / 3."""
    expected = (
        f"the estimator {name} must return (systolic, diastolic), (systolic, diastolic, mean) "
        f"or None, not {answer!r}"
    )
    items = answer.tolist() if isinstance(answer, np.ndarray) else answer
    if not isinstance(items, list | tuple):
        raise TypeError(expected)
    if not all(isinstance(one, numbers.Real) and not isinstance(one, bool) for one in items):
        raise TypeError(expected)
    if len(items) not in (2, 3):
        raise ValueError(expected)
    try:
        systolic, diastolic, *mean = map(float, items)
    except OverflowError:
        raise ValueError(f"the estimator {name} returned a number too large for a float") from None
    return systolic, diastolic, mean[0] if mean else diastolic + (systolic - diastolic) / 3
