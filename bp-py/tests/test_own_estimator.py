"""An estimator that is a Python function."""

import traceback

import numpy as np
import pytest

import nibp


def row(document, name):
    (found,) = [one for one in document["estimators"] if one["estimator"] == name]
    return found


def test_it_is_ranked_on_the_same_subjects_as_the_others(mine):
    ranked = nibp.compare({"mine": mine}, subjects=30, cuff_only=True)
    errors = []
    for subject in nibp.simulate_cohort(30):
        reading = nibp.analyze(subject, estimator=mine)[0].readings[0]
        assert reading.estimator == "mine"
        if reading.systolic is not None:
            errors.append(reading.systolic - subject.truth.systolic)

    assert row(ranked, "mine")["systolic"]["n"] == len(errors) > 25
    assert row(ranked, "mine")["systolic"]["mean"] == pytest.approx(np.mean(errors), abs=0.1)
    alone = nibp.compare(subjects=30, cuff_only=True)
    assert row(ranked, "robust")["systolic"] == row(alone, "robust")["systolic"]


@pytest.mark.parametrize(
    "answer", [None, (80, 120), (900, 80), (np.nan, 80), (np.inf, 80), (1e300, 80), (120, 80, 300)]
)
def test_an_implausible_answer_is_rejected(recording, answer):
    reading = nibp.analyze(recording, estimator=lambda _: answer)[0].readings[0]
    assert (reading.verdict, reading.systolic, reading.diastolic) == ("rejected", None, None)
    assert reading.reasons


def test_it_gets_the_accepted_beats():
    sweeps = []
    cycle = nibp.analyze(nibp.simulate(sound=True), estimator=sweeps.append)[0]
    beats = cycle.stages.beats
    (sweep,) = sweeps
    assert list(sweep.pressure) == list(beats.cuff_mmhg[beats.kind == "accepted"])
    assert list(sweep.height) == list(beats.height_mmhg[beats.kind == "accepted"])
    assert sweep.direction == "deflation"
    assert sweep.sound.volume.max() > 0


@pytest.mark.parametrize("error", [ZeroDivisionError("mine"), ValueError("give --my-flag")])
@pytest.mark.parametrize(
    "run",
    [
        lambda own: nibp.compare({"own": own}, subjects=500),
        lambda own: nibp.analyze(nibp.simulate(), estimator=own),
        lambda own: nibp.calibrate(own, parameters={"ratio": (0, 1)}, subjects=40),
    ],
)
def test_its_exception_reaches_the_caller_as_it_was(run, error):
    words, calls = error.args, []

    def failing(sweep, ratio=0.5):
        calls.append(sweep)
        raise error

    with pytest.raises(type(error)) as raised:
        run(failing)
    assert raised.value is error
    assert error.args == words
    assert traceback.extract_tb(raised.tb)[-1].name == "failing"
    assert len(calls) == 1


def test_its_parameter_is_fitted(mine):
    def shifted(sweep, shift=30):
        systolic, diastolic = mine(sweep)
        return systolic + shift, diastolic + shift

    fit = nibp.calibrate(shifted, parameters={"shift": (-40, 40)}, subjects=60, cuff_only=True)
    assert abs(fit["values"]["shift"]) < 10
    assert fit["improved"]


def test_it_may_call_the_package(recording):
    def nested(_):
        reading = nibp.analyze(recording)[0].readings[0]
        return reading.systolic, reading.diastolic

    own, default = nibp.analyze(recording, estimator=nested)[0].readings
    assert own.systolic == default.systolic


def test_a_range_need_not_hold_the_default():
    def wide(sweep, ratio=0.3):
        above = sweep.pressure[sweep.height > ratio * sweep.height.max()]
        return above.max(), above.min()

    fit = nibp.calibrate(wide, parameters={"ratio": (0.5, 0.7)}, subjects=30)
    assert 0.499 < fit["values"]["ratio"] < 0.701
