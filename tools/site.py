"""Build the site into _docs/ from the notebooks' stored outputs, and check its links.

Each notebook becomes a Markdown page in a temporary folder. Quarto renders that folder if it is
on the PATH, and smalldocs otherwise. No notebook is executed.
"""

import ast
import html
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import replace
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

import yaml

from tools import NBS, ROOT, reference
from tools.links import broken_links
from tools.markdown import Page, fenced
from tools.notebooks import Cell, notebooks, read_cells

REFERENCE = "81_reference.ipynb"
REFERENCE_OPTIONS = {"toc-depth": 2, "from": "markdown-smart"}  # docstrings keep straight quotes
HEADING = re.compile(r"# (?P<title>.+)\n+> (?P<subtitle>.+(?:\n>.+)*)\n*")


def page_name(path: str) -> str:
    "The page that stands for a notebook; any other path is unchanged."
    return re.sub(r"\.ipynb$", ".qmd", path)


def _is_import(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.If):  # if TYPE_CHECKING
        return all(map(_is_import, statement.body))
    return isinstance(statement, ast.Import | ast.ImportFrom)


class SitePage(Page):
    "A page with HTML outputs, an anchor for each exported name, and the imports folded away."

    def add(self, cell: Cell) -> None:
        if not cell.is_code:  # to Pandoc, a paragraph that starts with "(5) " is a numbered list
            cell = replace(cell, source=re.sub(r"(\A|\n\n)\((?=\w+\) )", r"\1&#40;", cell.source))
        super().add(cell)

    def code(self, cell: Cell) -> str:
        if not {"export", "exporti", "exports"} & cell.directives.keys():
            return super().code(cell)
        statements = ast.parse(cell.source).body
        if all(map(_is_import, statements)):
            opening = fenced("<details><summary>Imports</summary>", "{=html}")
            return f"{opening}\n\n{super().code(cell)}\n\n{fenced('</details>', '{=html}')}"
        names = [name for statement in statements for name in reference.defined_by(statement)]
        anchors = "".join(f'<div id="def-{name}"></div>' for name in names if name[0] != "_")
        return f"::: {{.exported}}\n{fenced(anchors, '{=html}')}\n\n{super().code(cell)}\n:::"

    def picture(self, name: str, alt: str) -> str:
        return f'![]({name}){{fig-alt="{html.escape(alt or "Figure drawn by the code above")}"}}'

    def other(self, output: dict[str, str]) -> str:
        content = output.get("text/html") or f"<pre>{html.escape(output['text/plain'])}</pre>"
        return fenced(f'<div class="result">\n{content}\n</div>', "{=html}")


def split_heading(path: Path) -> tuple[dict[str, str], list[Cell]]:
    "A notebook's title and subtitle, and its cells without them."
    first, *rest = read_cells(path)
    if not (match := HEADING.match(first.source)):
        raise ValueError(f"{path.name} must start with '# Title' and '> subtitle'")
    heading = {"title": match["title"], "subtitle": match["subtitle"].replace("\n>", "")}
    return heading, [replace(first, source=first.source[match.end() :]), *rest]


def expand_sidebar(entries: list[dict[str, Any]], pages: list[str]) -> None:
    "Replace each section's pattern by its pages. Every page must appear exactly once."
    listed = [entry["href"] for entry in entries if "href" in entry]
    for section in (entry for entry in entries if "section" in entry):
        section["contents"] = [page for page in pages if fnmatch(page, section["contents"])]
        listed += section["contents"]
    if wrong := [page for page in pages if listed.count(page) != 1]:
        raise ValueError(f"the sidebar in _quarto.yml must list each of these once: {wrong}")


def stage(folder: Path, source: Path = NBS) -> dict[str, Any]:
    "Write the pages, their pictures and the configuration into `folder`; return the last."
    chapters = {p.relative_to(source).as_posix(): split_heading(p) for p in notebooks(source)}
    for name, (heading, cells) in chapters.items():
        path = folder / page_name(name)
        front = {**heading, **(REFERENCE_OPTIONS if name == REFERENCE else {})}
        page = SitePage(path.stem, page_name, [f"---\n{yaml.safe_dump(front)}---"])
        if name == REFERENCE:
            titles = {name: heading["title"] for name, (heading, _) in chapters.items()}
            cells = [*cells, Cell(False, reference.entries(titles), {}, [])]
        for cell in cells:
            page.add(cell)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(page.text, encoding="utf-8")
        for picture, content in page.pictures.items():
            path.with_name(picture).write_bytes(content)
    config: dict[str, Any] = yaml.safe_load((ROOT / "_quarto.yml").read_text(encoding="utf-8"))
    expand_sidebar(config["website"]["sidebar"]["contents"], list(map(page_name, chapters)))
    (folder / "_quarto.yml").write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
    shutil.copy(NBS / "site.css", folder)
    return config


def build(site: Path, source: Path = NBS) -> str:
    "Build the site, replacing the folder `site`; return the name of the renderer."
    quarto = shutil.which("quarto")
    command = [quarto] if quarto else [sys.executable, "-m", "smalldocs.cli"]
    with tempfile.TemporaryDirectory() as folder:
        config = stage(Path(folder), source)
        subprocess.run([*command, "render", folder, "--quiet"], check=True)
        shutil.rmtree(site, ignore_errors=True)
        shutil.move(Path(folder, config["project"]["output-dir"]), site)
    return "Quarto" if quarto else "smalldocs"


def main() -> None:
    site = ROOT / "_docs"
    renderer = build(site)
    if faults := broken_links(site):
        sys.exit("\n".join([*faults, f"{len(faults)} broken links"]))
    print(f"Built with {renderer}, and no link is broken. Open _docs/index.html")


if __name__ == "__main__":
    main()
