"""Synthetic recordings with their true pressures."""

import json
import numbers
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Unpack

from nibp import _native
from nibp._host import Host, Progress
from nibp._keywords import keywords, kind
from nibp._options import SimulateOptions
from nibp._stages import Numbers, arrays


@dataclass(frozen=True)
class Truth:
    """The mean of the true beats during the sweep, and what made them.

    Attributes:
        systolic: In mmHg, as are `diastolic` and `mean`.
        beats: How many beats the sweep had.
        scenario: With `seed` and `index`, it gives this subject again.
        patient: "adult", "child" or "neonate".
        law: How the artery's volume follows the pressure across its wall.
        rate_hz: Samples a second.
        notice: What to say wherever these figures are shown.
    """

    systolic: float
    diastolic: float
    mean: float
    pulse_bpm: float
    beats: int
    scenario: str
    seed: int
    index: int
    patient: str
    law: str
    rate_hz: int
    microphone: bool
    notice: str = field(repr=False)


@dataclass(frozen=True, eq=False)
class Recording:
    """One simulated cuff cycle, which `analyze` takes whole. A lost sample is left out.

    Attributes:
        oscillation: A two-channel board's counts, if `two_channels` was given.
        sound: A microphone's 16-bit counts, if `sound` was given.
    """

    truth: Truth
    time_s: Numbers = field(repr=False)
    cuff_mmhg: Numbers = field(repr=False)
    oscillation: Numbers | None = field(default=None, repr=False)
    sound: Numbers | None = field(default=None, repr=False)


@dataclass(frozen=True, eq=False)
class Cohort(Sequence[Recording]):
    """A sequence of recordings, one for each subject, as a data set."""

    recordings: list[Recording] = field(repr=False)

    def __len__(self) -> int:
        return len(self.recordings)

    def __iter__(self) -> Iterator[Recording]:
        return iter(self.recordings)

    @overload
    def __getitem__(self, at: int) -> Recording: ...
    @overload
    def __getitem__(self, at: slice) -> "Cohort": ...
    def __getitem__(self, at: int | slice) -> "Recording | Cohort":
        return Cohort(self.recordings[at]) if isinstance(at, slice) else self.recordings[at]

    @property
    def truth(self) -> dict[str, NDArray[Any]]:
        """Each field of `Truth` as an array over the subjects, ready for `pandas.DataFrame`."""
        return {
            column.name: np.array([getattr(one.truth, column.name) for one in self])
            for column in fields(Truth)
        }

    def padded(
        self, signal: Literal["time_s", "cuff_mmhg", "oscillation", "sound"] = "cuff_mmhg"
    ) -> Numbers:
        """Give one signal with a row for each subject. Shorter rows end in NaN."""
        rows = [getattr(one, signal, None) for one in self]
        found = [row for row in rows if isinstance(row, np.ndarray)]
        if len(found) != len(rows):
            raise ValueError(f"these recordings have no signal named {signal}")
        table = np.full((len(found), max(map(len, found), default=0)), np.nan)
        for into, row in zip(table, found, strict=True):
            into[: len(row)] = row
        return table


def simulate(*, index: int = 0, **options: Unpack[SimulateOptions]) -> Recording:
    """Simulate one cuff cycle. What is not given is drawn from the scenario.

    Args:
        index: Which subject of the cohort, from 0.
        **options: The flags of `bp simulate`, such as `sys=135`, `dia=85`, `pulse=60`,
            `scenario="child"`, `seed=2` or `sound=True`. The same options give the same samples.

    Raises:
        ValueError: No such subject or cycle can be simulated. The message gives the cause.
        TypeError: An option is of the wrong kind, or there is no such option.
    """
    with Host() as host:
        text, table = _native.simulate(host, keywords({"index": index, **options}))
    return Recording(truth=Truth(**host.document(text)), **arrays(table))


def simulate_cohort(
    subjects: int = 300, *, progress: Progress = True, **options: Unpack[SimulateOptions]
) -> Cohort:
    """Simulate the subjects that `compare` ranks on with the same `scenario` and `seed`.

    To judge a model fairly, train it on another seed, and better still on another scenario.

    Args:
        subjects: How many. Each takes about 100 kB, and 15 times that with sound.
        progress: Whether a long run draws a bar, or a function to call instead.
        **options: As for `simulate`.
    """
    if not isinstance(subjects, numbers.Integral) or isinstance(subjects, bool):
        raise TypeError(f"`subjects` must be a whole number, not {kind(subjects)}")
    if subjects < 1:
        raise ValueError(f"`subjects` must be at least 1, not {subjects}")
    recordings = []
    with Host(progress=progress) as host:
        for index in range(subjects):
            recordings.append(simulate(index=index, **options))
            host.progress("subjects", index + 1, subjects)
    return Cohort(recordings)


def scenarios() -> dict[str, str]:
    """Give each scenario's name and a line about its subjects."""
    return {one["name"]: one["summary"] for one in json.loads(_native.scenarios())["scenarios"]}
