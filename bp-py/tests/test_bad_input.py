"""Each mistake raises the right exception with its cause. A panic would be neither kind."""

import contextlib

import numpy as np
import pytest

import nibp

CUFF = nibp.simulate().cuff_mmhg
PAIRS = {"subject": [1, 2], "ref_sys": [120, 130], "ref_dia": [80, 85], "sys": [1, 2]}

WRONG_VALUES = [
    (lambda: nibp.analyze(CUFF), "rate"),
    (lambda: nibp.analyze([], 100), "no samples|empty"),
    (lambda: nibp.analyze(np.ones((2, 500)), 100), r"shape is \(2, 500\)"),
    (lambda: nibp.analyze([[1, 2], [3]], 100), "not an array"),
    (lambda: nibp.analyze(CUFF, 0), "rate"),
    (lambda: nibp.analyze(CUFF, -100), "rate"),
    (lambda: nibp.analyze(CUFF, np.nan), "rate"),
    (lambda: nibp.analyze(CUFF, 1e30), "rate"),
    (lambda: nibp.analyze(CUFF * np.nan, 100), "lost|no samples"),
    (lambda: nibp.analyze(CUFF + np.inf, 100), "sample 1"),
    (lambda: nibp.analyze(CUFF, 100, sound=CUFF[1:]), "sound"),
    (lambda: nibp.analyze(CUFF, time=-np.arange(len(CUFF)) / 100), "time"),
    (lambda: nibp.analyze(CUFF, 100, estimator="best"), "robust"),
    (lambda: nibp.analyze(CUFF, 100, unit="bar"), "kPa"),
    (lambda: nibp.analyze(CUFF, 100, set={"nothing": 1}), "nothing"),
    (lambda: nibp.analyze(CUFF, 100, estimator=lambda _: (1, 2, 3, 4)), "must return"),
    (lambda: nibp.analyze(CUFF, 100, estimator=lambda _: (10**400, 80)), "too large"),
    (lambda: nibp.simulate(sys=80, dia=120), "diastolic"),
    (lambda: nibp.simulate(seed=-1), "seed"),
    (lambda: nibp.simulate(scenario="martian"), "general"),
    (lambda: nibp.simulate_cohort(0), "at least 1"),
    (lambda: nibp.simulate_cohort(1).padded("sound"), "no signal named sound"),
    (lambda: nibp.compare(subjects=0), "subjects"),
    (lambda: nibp.compare(subjects=2.5), "subjects"),
    (lambda: nibp.compare({"robust": print}, subjects=2), "robust"),
    (lambda: nibp.validate(pairs={**PAIRS, "dia": [80]}), "differ in length"),
    (lambda: nibp.validate(pairs={**PAIRS, "dia": [80, "x"]}), "row [12]"),
    (lambda: nibp.calibrate("slope", subjects=3), "subjects"),
    (lambda: nibp.calibrate(print, parameters={"width": (2, 1)}), "width"),
    (lambda: nibp.calibrate(print, parameters={"width": (0, np.nan)}), "width"),
    (lambda: nibp.calibrate(print, parameters={}), "nothing to fit"),
]

WRONG_TYPES = [
    (lambda: nibp.analyze(None, 100), "array of numbers"),
    (lambda: nibp.analyze(["1", "2"], 100), "real numbers"),
    (lambda: nibp.analyze(CUFF * 1j, 100), "real numbers"),
    (lambda: nibp.analyze(CUFF, "100"), "`rate` must be a number"),
    (lambda: nibp.analyze(CUFF, True), "`rate` must be a number"),
    (lambda: nibp.analyze(CUFF, CUFF), "`rate`"),
    (lambda: nibp.analyze(CUFF, 100, units="kPa"), "no keyword `units`"),
    (lambda: nibp.analyze("a.csv", time=CUFF), "only with an array"),
    (lambda: nibp.analyze(CUFF, 100, estimator=lambda _: 120), "must return"),
    (lambda: nibp.simulate(sound="yes"), "True or False"),
    (lambda: nibp.compare("robust"), "dict of functions"),
    (lambda: nibp.compare({"mine": 3}), "must be a function"),
    (lambda: nibp.compare(progress="yes"), "progress"),
    (lambda: nibp.validate(), "either"),
    (lambda: nibp.validate(pairs=[1, 2]), "dict of columns"),
    (lambda: nibp.calibrate(print), "needs `parameters`"),
]


@pytest.mark.parametrize(("call", "cause"), WRONG_VALUES)
def test_a_wrong_value(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


@pytest.mark.parametrize(("call", "cause"), WRONG_TYPES)
def test_a_wrong_type(call, cause):
    with pytest.raises(TypeError, match=cause):
        call()


def test_a_missing_file():
    with pytest.raises(FileNotFoundError, match=r"absent\.csv"):
        nibp.analyze("absent.csv")


def test_no_reading_is_a_warning_with_its_cause():
    with pytest.warns(nibp.Note, match="no reading"):
        found = nibp.analyze(np.zeros(3000), 100)
    assert not found
    with pytest.raises(IndexError, match=r"there is no measurement: \w"):
        found[0]


def test_any_layout_of_the_same_numbers_reads_alike():
    expected = nibp.analyze(CUFF, 100)
    strided = np.column_stack([CUFF, CUFF])[:, 0]
    for same in [list(CUFF), strided, CUFF.astype(">f8"), np.ma.asarray(CUFF)]:
        assert nibp.analyze(same, np.array(100.0)) == expected


def test_a_few_lost_samples_get_a_note():
    cuff = CUFF.copy()
    cuff[[1500, 2000]] = np.nan
    with pytest.warns(nibp.Note, match="2 "):
        found = nibp.analyze(cuff, 100)[0].readings[0]
    assert found.systolic == pytest.approx(nibp.analyze(CUFF, 100)[0].readings[0].systolic, abs=0.5)


def test_wild_samples_never_give_a_number_that_is_not_finite():
    random = np.random.default_rng(1)
    wild = [np.nan, np.inf, 0, -1e300, 1e300, 1e-300, 1e9, -40]
    read = 0
    for _ in range(150):
        arrays = {"cuff": CUFF.copy(), "time": np.arange(len(CUFF)) / 100, "oscillation": CUFF * 9}
        victim = arrays[random.choice(list(arrays))]
        victim[random.integers(len(CUFF), size=random.integers(1, 4))] = random.choice(wild)
        with contextlib.suppress(ValueError):
            for cycle in nibp.analyze(**arrays):
                read += 1
                assert cycle.readings[0].systolic is None or 0 < cycle.readings[0].systolic < 400
    assert read > 20


def test_columns_of_pairs_lose_no_row_to_the_rules_of_a_file():
    pairs = {
        "subject": ["# 1", "#2", "% 3"],
        "ref_sys": [120, 124, 141],
        "ref_dia": [80, 82, 90],
        "sys": [122, 126, 143],
        "dia": [79, 84, 88],
        "remark": ["two\nlines", None, ""],
    }
    systolic = nibp.validate(pairs=pairs)["systolic"]
    assert (systolic["n"], systolic["mean"]) == (3, 2)
    with pytest.raises(ValueError, match="row 3: the subject is missing"):
        nibp.validate(pairs={**pairs, "subject": [1, 1, np.nan]})
