"""Runs the manual's examples, the docstring's and the notebook."""

import doctest
import re
from pathlib import Path

import nbformat
import pytest
import wfdb
from nbclient import NotebookClient
from pyedflib import highlevel
from scipy.io import savemat

import nibp

ROOT = Path(__file__).parents[2]


def test_the_manuals_examples(recording):
    cuff = recording.cuff_mmhg[: len(recording.cuff_mmhg) // 100 * 100]
    savemat("cuff.mat", {"cuff": cuff, "fs": 100})
    about = highlevel.make_signal_headers(["ECG", "Cuff"], "mmHg", 100, -20, 300)
    highlevel.write_edf("cuff.edf", [cuff * 0, cuff], about)
    wfdb.wrsamp("cuff", 100, ["kPa"], ["Cuff"], cuff[:, None] / 7.50062, fmt=["16"])

    names = {}
    for block in re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S):
        exec(block, names)

    expected = nibp.analyze(cuff, 100)[0].readings[0]
    for name in ["from_mat", "from_edf", "from_wfdb"]:
        found = names[name][0].readings[0]
        assert found.systolic == pytest.approx(expected.systolic, abs=0.5)
        assert found.diastolic == pytest.approx(expected.diastolic, abs=0.5)

    for path in ["cuff.mat", "cuff.edf", "cuff.hea", "cuff.dat"]:
        with pytest.raises(ValueError, match=r"docs/python\.md"):
            nibp.analyze(path)


def test_the_docstrings_example():
    results = doctest.testmod(nibp)
    assert results.attempted > 0
    assert results.failed == 0


def test_the_notebook_runs_and_draws_its_plots():
    notebook = nbformat.read(ROOT / "bp-py/examples/own-estimator.ipynb", as_version=4)
    NotebookClient(notebook).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 3
