"""Readings from a recording."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import Unpack

from nibp import _native
from nibp._host import Choice, Host, Progress, split
from nibp._keywords import Path, keywords, kind, path
from nibp._options import AnalyzeOptions
from nibp._simulation import Recording
from nibp._stages import Beats, Envelope, Signals, Sound, Stages, Table, arrays


@dataclass(frozen=True)
class Band:
    """The lowest and the highest pressure that the estimator thinks likely, in mmHg."""

    systolic: tuple[float, float]
    diastolic: tuple[float, float]


@dataclass(frozen=True)
class Reading:
    """What one estimator made of one cuff cycle.

    Attributes:
        estimator: Its name.
        systolic: In mmHg, as are `diastolic` and `mean`. All are None when it is rejected.
        band: Where the true pressures should lie, if the estimator can tell.
        verdict: "acceptable", "questionable" or "rejected".
        reasons: Why it is not acceptable, and what to do next.
        reason_codes: The same for programs.
    """

    estimator: str
    systolic: float | None
    diastolic: float | None
    mean: float | None
    band: Band | None
    verdict: str
    reasons: list[str]
    reason_codes: list[str]


@dataclass(frozen=True)
class Measurement:
    """One cuff cycle.

    Attributes:
        start_s: Seconds since the recording's first sample, as is `end_s`.
        sweep: "deflation" or "inflation".
        peak_mmhg: The highest cuff pressure.
        zero_mmhg: What was taken off the pressures as the sensor's zero.
        beats: How many beats were accepted.
        pulse_bpm: The pulse rate, if it is known.
        irregular: The beats are unevenly spaced.
        fibrillation: They are as uneven as in atrial fibrillation; only an ECG can tell.
        movement: The arm moved during the sweep.
        rhythm: What the rhythm was judged to be, or "unknown".
        fibrillation_index: The spread of the intervals over their mean, if it is known.
        readings: One for each estimator, with your own first.
        held: Experimental: the reading from a cuff that was held at a few pressures, with the keys
            of `bp analyze --json`. It is None for a sweep.
        pulse_wave: Experimental: a held cuff's averaged pulse and augmentation index, likewise.
        stages: Every stage's signals, unless `stages=False` was given.
    """

    start_s: float
    end_s: float
    sweep: str
    peak_mmhg: float
    zero_mmhg: float
    beats: int
    pulse_bpm: float | None
    irregular: bool
    fibrillation: bool
    movement: bool
    rhythm: str
    fibrillation_index: float | None
    readings: list[Reading]
    held: dict[str, Any] | None
    pulse_wave: dict[str, Any] | None
    stages: Stages | None = field(repr=False, compare=False)


@dataclass(frozen=True)
class Gap:
    """Half a second or more without samples. `line` is that of the next sample, from 1."""

    line: int
    start_s: float
    end_s: float


@dataclass(frozen=True)
class Analysis(Sequence[Measurement]):
    """A sequence of measurements, one for each cuff cycle.

    Attributes:
        measurements: The same as a list.
        gaps: Where samples are missing.
        notes: What was assumed, skipped or corrected.
        causes: Why there is no reading at all. It is empty if there is one.
    """

    measurements: list[Measurement]
    gaps: list[Gap]
    notes: list[str]
    causes: list[str]

    def __len__(self) -> int:
        return len(self.measurements)

    def __iter__(self) -> Iterator[Measurement]:
        return iter(self.measurements)

    @overload
    def __getitem__(self, at: int) -> Measurement: ...
    @overload
    def __getitem__(self, at: slice) -> list[Measurement]: ...
    def __getitem__(self, at: int | slice) -> Measurement | list[Measurement]:
        if not self.measurements and not isinstance(at, slice):
            raise IndexError(f"there is no measurement: {'; '.join(self.causes)}")
        return self.measurements[at]


def analyze(
    cuff: ArrayLike | Path | Recording,
    rate: float | None = None,
    *,
    time: ArrayLike | None = None,
    sound: ArrayLike | None = None,
    oscillation: ArrayLike | None = None,
    estimator: Choice | None = None,
    stages: bool = True,
    progress: Progress = True,
    **options: Unpack[AnalyzeOptions],
) -> Analysis:
    """Find each cuff cycle of a recording, and read it.

    Args:
        cuff: The cuff pressure in mmHg, with NaN for a lost sample. It may instead be the path
            of any file that `bp analyze` reads, or what `simulate` returned.
        rate: Samples a second. An array needs this or `time`.
        time: Each sample's time, in seconds unless `time_unit` is given.
        sound: A microphone's value at each sample.
        oscillation: A two-channel board's amplified oscillation at each sample.
        estimator: A built-in one's name, several, or "all". A function, or a dict of functions
            by name, is read before the default estimator.
        stages: Whether to keep every stage's signals, with which memory grows.
        progress: Whether a long run draws a bar, or a function to call instead.
        **options: The other flags of `bp analyze`, such as `unit="kPa"` or `patient="child"`.
            `set` takes a dict, such as `{"fixed-ratio.systolic-ratio": 0.5}`.

    Raises:
        ValueError: The samples or an option cannot be right. The message gives the cause.
        TypeError: An argument is of the wrong kind, or there is no such option.
        OSError: The file cannot be opened.

    A recording that gives no reading is no error. Its causes, and any notes, are also issued as
    `Note` warnings.
    """
    if not isinstance(stages, bool):
        raise TypeError(f"`stages` must be True or False, not {kind(stages)}")
    others = {"time": time, "sound": sound, "oscillation": oscillation}
    given = [name for name, values in others.items() if values is not None]
    if given and isinstance(cuff, str | os.PathLike | Recording):
        raise TypeError(f"`{given[0]}` goes only with an array of pressures")
    flags: dict[str, object] = {"rate": rate, **options}
    source: str | tuple[bytes | None, bytes, bytes | None, bytes | None]
    if isinstance(cuff, str | os.PathLike):
        source = path("cuff", cuff)
    elif isinstance(cuff, Recording):
        flags.setdefault("patient", cuff.truth.patient)
        source = _samples(cuff.cuff_mmhg, cuff.time_s, cuff.sound, cuff.oscillation)
    else:
        source = _samples(cuff, time, sound, oscillation)

    flags["estimator"], own = split(estimator)
    with Host(own, progress, reword=str if isinstance(source, str) else _in_samples) as host:
        (text, causes), tables = _native.analyze(host, keywords(flags), source, stages)
    document = host.document(text, [f"no reading: {cause}" for cause in causes])
    kept = iter(tables)
    return Analysis(
        measurements=[_measurement(one, next(kept, None)) for one in document["measurements"]],
        gaps=[Gap(**one) for one in document["gaps"]],
        notes=document["notes"],
        causes=[host.worded(cause) for cause in causes],
    )


def _in_samples(message: str) -> str:
    return re.sub(r"\bline(s?) (?=\d)", r"sample\1 ", message)


def _samples(
    cuff: object, time: object, sound: object, oscillation: object
) -> tuple[bytes | None, bytes, bytes | None, bytes | None]:
    def optional(name: str, values: object) -> bytes | None:
        return None if values is None else _bytes(name, values)

    return (
        optional("time", time),
        _bytes("cuff", cuff),
        optional("sound", sound),
        optional("oscillation", oscillation),
    )


def _bytes(name: str, values: object) -> bytes:
    """Check that `values` is one row of real numbers. A masked one counts as lost."""
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"`{name}` is not an array: {error}") from None
    if array.ndim == 0:
        raise TypeError(f"`{name}` must be an array of numbers, not {kind(values)}")
    if array.dtype.kind not in "fiu":
        raise TypeError(f"`{name}` must hold real numbers, not {array.dtype}")
    if array.ndim != 1:
        raise ValueError(f"`{name}` must have one dimension, and its shape is {array.shape}")
    numbers = array.astype(np.float64)
    if isinstance(values, np.ma.MaskedArray):
        numbers[np.ma.getmaskarray(values)] = np.nan
    return numbers.tobytes()


def _measurement(one: dict[str, Any], tables: dict[str, Table] | None) -> Measurement:
    stages = None
    if tables is not None:
        stages = Stages(
            signals=Signals(**arrays(tables["signals"])),
            beats=Beats(**arrays(tables["beats"])),
            envelope=Envelope(**arrays(tables["envelope"])),
            sound=Sound(**arrays(tables["sound"])),
        )
    readings = [_reading(**reading) for reading in one.pop("readings")]
    return Measurement(**one, readings=readings, stages=stages)


def _reading(band: dict[str, list[float]] | None, **rest: Any) -> Reading:
    ranges = {name: (low, high) for name, (low, high) in (band or {}).items()}
    return Reading(band=Band(**ranges) if ranges else None, **rest)
