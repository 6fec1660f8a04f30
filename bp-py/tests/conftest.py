import json
import os
import subprocess
from pathlib import Path

import pytest

import nibp

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def bp():
    """Runs the command with `--json`. `BP` is its path; `cargo build --release` makes it."""
    program = os.environ.get("BP", ROOT / "target/release/bp")

    def run(line):
        done = subprocess.run([program, *line.split(), "--json"], capture_output=True, text=True)
        assert done.returncode in (0, 1), done.stderr
        return json.loads(done.stdout)

    return run


@pytest.fixture(scope="session")
def recording():
    return nibp.simulate(sys=135, dia=85, pulse=66)


@pytest.fixture(scope="session")
def mine():
    def mine(sweep, ratio=0.6):
        wide = sweep.pressure[sweep.height > ratio * sweep.height.max()]
        return wide.max(), wide.min()

    return mine
