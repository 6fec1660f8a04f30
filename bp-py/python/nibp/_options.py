"""The keywords of each function, for type checkers and editors. `bp COMMAND --help` explains them.

Rust checks the values, so the names of scenarios and estimators are plain strings here.
"""

from collections.abc import Mapping, Sequence
from typing import Literal, TypedDict

from nibp._keywords import Path

Names = str | Sequence[str]
Place = str | int
"""A column or a sheet: its name, or its position from 1."""


class _Settings(TypedDict, total=False):
    set: Mapping[str, float | str | bool]


class _Input(_Settings, total=False):
    patient: Literal["adult", "child", "neonate"]
    time_column: Place
    pressure_column: Place
    oscillation_column: Place
    oscillation_polarity: Literal["upright", "inverted"]
    oscillation_scale: float
    cuff_lag: float
    sound_column: Place
    sound_full_scale: float
    sound_file: Path
    sound_channel: int
    sound_offset: float
    sheet: Place
    block: int
    decimal: Literal["point", "comma"]
    time_wrap: float
    unit: Literal["mmHg", "kPa", "hPa", "Pa", "psi", "cmH2O"]
    time_unit: Literal["min", "s", "ms", "us", "ns"]
    zero: float
    scale: float


class _Study(_Input, total=False):
    rate: float
    index_sheet: Place
    subject_column: Place
    file_column: Place
    ref_sys_column: Names | int
    ref_dia_column: Names | int
    sys_column: Place
    dia_column: Place


class _Cohort(TypedDict, total=False):
    subjects: int
    scenario: Names
    seed: int
    law: str
    waveforms: Path
    cuff_only: bool
    threads: int


class AnalyzeOptions(_Input, total=False):
    """The flags of `bp analyze`."""


class SimulateOptions(TypedDict, total=False):
    """The flags of `bp simulate`."""

    scenario: str
    seed: int
    sound: bool
    sound_file: Path
    two_channels: bool | Literal["textbook", "drawn"]
    rate: int
    waveform: Path
    intervals: Path
    sys: float
    dia: float
    pulse: float
    law: str
    sweep: Literal["linear", "exponential", "stepped", "hand-bled", "inflating"]
    sweep_rate: float
    step: float
    top: float
    bottom: float


class CompareOptions(_Cohort, _Settings, total=False):
    """The flags of `bp compare`."""

    estimator: Names
    presets: bool
    calibrated: bool
    calibrate_on: Names


class ValidateOptions(_Study, total=False):
    """The flags of `bp validate`."""

    ratio_grid: bool


class CalibrateOptions(_Study, _Cohort, total=False):
    """The flags of `bp calibrate`."""

    fit: Names
