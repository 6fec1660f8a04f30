"""Reads a recording of `time_s,cuff_mmhg` at 100 Hz, then ranks a two-line estimator.

Usage: python first_reading.py FILE
"""

import sys

import numpy as np

import nibp


def mine(sweep: nibp.Sweep) -> tuple[float, float]:
    wide = sweep.pressure[sweep.height > 0.6 * sweep.height.max()]
    return wide.max(), wide.min()


cuff = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, usecols=1)
reading = nibp.analyze(cuff, rate=100)[0].readings[0]
print(f"{reading.systolic:g}/{reading.diastolic:g} {reading.verdict}")

for row in nibp.compare({"mine": mine}, subjects=500)["estimators"]:
    print(row["rank"], row["estimator"])
