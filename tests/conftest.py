"What all the tests share: one BLAS thread each, small studies, and a copy of the project."

import os
import shutil

import pytest

from tools import ROOT

# Set before NumPy loads, and inherited by every process that a test starts.
for library in ("OMP", "OPENBLAS", "MKL"):
    os.environ[f"{library}_NUM_THREADS"] = "1"
os.environ.pop("MIXFCR_FULL", None)
pytest.register_assert_rewrite("programs")

FOLDERS = ["mixfcr", "nbs", "tests", "tools"]
FILES = ["settings.ini", "pyproject.toml", "README.md", "LICENSE", ".gitignore"]


@pytest.fixture
def project(tmp_path):
    "A copy of the project, so that no test can change the working tree."
    copy = tmp_path / "project"
    for name in FOLDERS:
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in FILES:
        shutil.copy(ROOT / name, copy)
    yield copy
    shutil.rmtree(copy, ignore_errors=True)
