"Read the notebooks: their cells, directives and stored outputs."

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tools import NBS

DIRECTIVE = re.compile(r"# ?\| *([\w-]+):? *(.*)\n?")


@dataclass(frozen=True)
class Cell:
    "A cell without its directives. Each output maps media types to their content."

    is_code: bool
    source: str
    directives: dict[str, str]
    outputs: list[dict[str, str]]

    def allows(self, option: str) -> bool:
        "False if the cell says `#| option: false`."
        return self.directives.get(option, "").lower() != "false"


def notebooks(folder: Path = NBS) -> list[Path]:
    "Every notebook, in order. Like nbdev, this passes over names that start with `.` or `_`."
    found = sorted(folder.rglob("*.ipynb"))
    return [p for p in found if not any(part[0] in "._" for part in p.relative_to(folder).parts)]


def _output(stored: dict[str, Any]) -> dict[str, str]:
    if stored["output_type"] == "error":
        return {"error": f"{stored['ename']}: {stored['evalue']}"}
    if stored["output_type"] == "stream":
        return {"text/plain": "".join(stored["text"])}
    return {kind: "".join(content) for kind, content in stored["data"].items()}


def parse_cell(stored: dict[str, Any]) -> Cell:
    "A cell, from its entry in a notebook file."
    is_code, source, directives = stored["cell_type"] == "code", "".join(stored["source"]), {}
    while is_code and (match := DIRECTIVE.match(source)):
        directives[match[1]], source = match[2].strip(), source[match.end() :]
    outputs = [_output(output) for output in stored.get("outputs", [])]
    return Cell(is_code, source.strip("\n"), directives, outputs)


def read_cells(path: Path) -> list[Cell]:
    "All the cells of a notebook."
    return [parse_cell(cell) for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]]
