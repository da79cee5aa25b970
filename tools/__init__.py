"Scripts behind the Makefile. They are not part of the installed package."

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
NBS = ROOT / "nbs"
