"""What lies between a cuff's samples and a reading, as arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64]
Table = dict[str, bytearray | list[str]]


def arrays(table: Table) -> dict[str, Any]:
    """Turn the columns that Rust sent into arrays."""
    return {
        name: np.array(cells, np.str_) if isinstance(cells, list) else np.frombuffer(cells)
        for name, cells in table.items()
    }


@dataclass(frozen=True, eq=False)
class Signals:
    """The front end's signals, evenly spaced in time.

    Attributes:
        time_s: Seconds since the recording's first sample.
        cuff_mmhg: The cuff pressure after smoothing, less the sensor's zero.
        trend_mmhg: The same without the pulses.
        oscillation_mmhg: The pulses without the trend.
    """

    time_s: Numbers
    cuff_mmhg: Numbers
    trend_mmhg: Numbers
    oscillation_mmhg: Numbers


@dataclass(frozen=True, eq=False)
class Beats:
    """Every beat that was found, in order of time.

    Attributes:
        time_s: Seconds since the recording's first sample.
        cuff_mmhg: The cuff pressure at the beat.
        height_mmhg: The pulse's height in the cuff.
        kind: "accepted", or why the estimators do not use the beat.
    """

    time_s: Numbers
    cuff_mmhg: Numbers
    height_mmhg: Numbers
    kind: NDArray[np.str_]


@dataclass(frozen=True, eq=False)
class Envelope:
    """The smoothed height of the pulses, in order of rising cuff pressure."""

    cuff_mmhg: Numbers
    height_mmhg: Numbers


@dataclass(frozen=True, eq=False)
class Sound:
    """The microphone's volume in the band of the Korotkoff sounds, where 1 is full scale."""

    time_s: Numbers
    cuff_mmhg: Numbers
    volume: Numbers


@dataclass(frozen=True, eq=False)
class Stages:
    """One cuff cycle's stages, as `bp analyze --export` writes them.

    Without a microphone the arrays of `sound` are empty.
    """

    signals: Signals
    beats: Beats
    envelope: Envelope
    sound: Sound


@dataclass(frozen=True, eq=False)
class Sweep:
    """What an estimator is given: one slow pass of the cuff pressure, with the accepted beats.

    Attributes:
        pressure: The cuff pressure at each beat in mmHg, in order of time.
        height: Each beat's height in mmHg.
        time_s: Each beat's time since the cycle began.
        direction: "deflation" or "inflation".
        pulse_bpm: The pulse rate, if it is known.
        envelope: The heights after smoothing.
        sound: The volume of the sounds, or None without a microphone.
    """

    pressure: Numbers
    height: Numbers
    time_s: Numbers
    direction: str
    pulse_bpm: float | None
    envelope: Envelope
    sound: Sound | None
