"""Blood pressure from cuff recordings, by the same Rust code as the firmware and the `bp` command.

>>> import nibp
>>> recording = nibp.simulate(sys=135, dia=85)
>>> reading = nibp.analyze(recording.cuff_mmhg, rate=100)[0].readings[0]
>>> abs(reading.systolic - recording.truth.systolic) < 10
True

Each function is named after a command. Its keywords are that command's flags, with `_` for `-`,
and its result has the names of that command's JSON. Pressures are in mmHg and times in seconds.

This is not a medical device, and simulated accuracy is not clinical accuracy.
"""

from nibp import _native
from nibp._analysis import Analysis, Band, Gap, Measurement, Reading, analyze
from nibp._host import Estimator, Note, Progress
from nibp._simulation import Cohort, Recording, Truth, scenarios, simulate, simulate_cohort
from nibp._stages import Beats, Envelope, Signals, Sound, Stages, Sweep
from nibp._studies import calibrate, compare, estimators, validate

__version__ = _native.VERSION

__all__ = [
    "Analysis",
    "Band",
    "Beats",
    "Cohort",
    "Envelope",
    "Estimator",
    "Gap",
    "Measurement",
    "Note",
    "Progress",
    "Reading",
    "Recording",
    "Signals",
    "Sound",
    "Stages",
    "Sweep",
    "Truth",
    "analyze",
    "calibrate",
    "compare",
    "estimators",
    "scenarios",
    "simulate",
    "simulate_cohort",
    "validate",
]
