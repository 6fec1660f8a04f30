"""The package gives what the command gives."""

import dataclasses
import json
from pathlib import Path

import numpy as np
import pytest

import nibp
from nibp import _native, _options


def as_json(analysis):
    cycles = [dataclasses.asdict(dataclasses.replace(one, stages=None)) for one in analysis]
    for cycle in cycles:
        del cycle["stages"]
    return json.loads(json.dumps(cycles))


def table(path):
    return np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8")


@pytest.mark.parametrize("flags", ["", "--sound", "--two-channels", "--scenario fibrillation"])
def test_a_file_and_its_arrays_give_the_commands_readings(bp, flags):
    bp(f"simulate -o a.csv {flags}")
    expected = bp("analyze a.csv --estimator all")["measurements"]
    columns = table("a.csv")
    extra = {name: columns[name] for name in columns.dtype.names[2:]}

    arrays = nibp.analyze(columns["cuff_mmhg"], time=columns["time_s"], estimator="all", **extra)

    assert expected[0]["readings"][0]["systolic"] is not None
    assert as_json(nibp.analyze(Path("a.csv"), estimator="all")) == expected
    assert as_json(arrays) == expected


def test_flags_are_keywords(bp):
    bp("simulate -o a.csv")
    expected = bp(
        "analyze a.csv --estimator fixed-ratio --set systolic-ratio=0.4 --zero 2 --scale 1"
    )
    chosen = {"estimator": "fixed-ratio", "set": {"systolic-ratio": 0.4}, "zero": 2, "scale": 1}
    assert as_json(nibp.analyze("a.csv", **chosen)) == expected["measurements"]
    assert as_json(nibp.analyze("a.csv", estimator="fixed-ratio")) != expected["measurements"]


def test_the_stages_are_the_exported_ones(bp):
    bp("simulate -o a.csv --sound")
    bp("analyze a.csv --export out")
    stages = nibp.analyze("a.csv")[0].stages
    for stage in dataclasses.fields(stages):
        (path,) = Path("out").glob(f"*{stage.name}*.csv")
        exported = table(path)
        for name, values in vars(getattr(stages, stage.name)).items():
            assert len(values) > 10
            if values.dtype.kind == "U":
                assert list(values) == list(exported[name])
            else:
                np.testing.assert_allclose(values, exported[name], atol=0.006)


def test_a_simulated_subject_is_the_commands(bp):
    truth = bp("simulate -o a.csv --scenario diverse --seed 4 --index 2")
    cohort = nibp.simulate_cohort(3, scenario="diverse", seed=4)
    assert dataclasses.asdict(cohort[2].truth).items() <= truth.items()
    np.testing.assert_allclose(cohort[2].cuff_mmhg, table("a.csv")["cuff_mmhg"], atol=0.0006)


def test_a_cohort_is_a_data_set():
    cohort = nibp.simulate_cohort(4)
    lengths = [len(one.cuff_mmhg) for one in cohort]
    assert len(set(lengths)) > 1
    assert list(np.isfinite(cohort.padded()).sum(axis=1)) == lengths
    assert list(cohort.truth["systolic"]) == [one.truth.systolic for one in cohort]
    assert list(cohort[1:3].truth["index"]) == [1, 2]


def test_compare_and_calibrate(bp):
    assert nibp.compare(subjects=20, seed=3) == bp("compare --subjects 20 --seed 3")
    fit = nibp.calibrate("fixed-ratio", subjects=40, cuff_only=True)
    assert set(fit.pop("values")) >= {"systolic-ratio", "diastolic-ratio"}
    assert fit == bp("calibrate --estimator fixed-ratio --subjects 40 --cuff-only")


def test_validate(bp):
    Path("p.csv").write_text("subject,ref_sys,ref_dia,sys,dia\na,120,80,124,79\nb,140,90,142,93\n")
    columns = table("p.csv")
    expected = bp("validate --pairs p.csv")
    assert expected["systolic"]["mean"] == 3
    assert nibp.validate(pairs="p.csv") == expected
    assert nibp.validate(pairs={name: columns[name] for name in columns.dtype.names}) == expected

    bp("simulate -o a.csv --sys 120 --dia 80")
    Path("index.csv").write_text("file,subject,sys,dia\na.csv,a,120,80\n")
    assert nibp.validate("index.csv") == bp("validate index.csv")


def test_the_lists(bp):
    assert nibp.estimators() == bp("estimators")["estimators"]
    listed = bp("simulate --list-scenarios")["scenarios"]
    assert list(nibp.scenarios()) == [one["name"] for one in listed]


@pytest.mark.parametrize("command", ["analyze", "simulate", "compare", "validate", "calibrate"])
def test_every_flag_has_a_type(command):
    code = getattr(nibp, command).__code__
    named = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    typed = getattr(_options, f"{command.title()}Options").__annotations__
    assert set(typed) == set(_native.keywords_of(command)) - set(named)
