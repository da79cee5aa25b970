"Run programs for the tests, and find the README's examples."

import re
import subprocess
import sysconfig
from pathlib import Path

from tools import ROOT

SCRIPTS = Path(sysconfig.get_path("scripts"))


def run(*command, cwd, env=None):
    "What a command prints. If it fails, so does the test, with the command's own messages."
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, f"{command} failed:\n{done.stdout}\n{done.stderr}"
    return done.stdout


def check_readme_examples(python, folder):
    "Run the README's Python blocks; the first must print the text shown below it."
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    code = re.findall(r"(?s)```python\n(.*?)```", readme)
    shown = re.search(r"(?s)```python\n.*?```\s+```text\n(.*?)```", readme)[1]
    printed = run(
        python, "-X", "utf8", "-W", "error::UserWarning", "-c", "\n".join(code), cwd=folder
    )
    assert printed[: len(shown)] == shown, "run `make run NB=nbs/index.ipynb` and `make readme`"
