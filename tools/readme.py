"Write README.md and its pictures from the stored outputs of nbs/index.ipynb."

import posixpath
from pathlib import Path

from tools import NBS, ROOT
from tools.markdown import Page
from tools.notebooks import read_cells

PICTURE_STEM = "nbs/figures/readme"
NOTICE = "<!-- Written by `make readme`. Edit nbs/index.ipynb, not this file. -->"


def render(notebook: Path = NBS / "index.ipynb") -> dict[str, bytes]:
    "The README and its pictures, by their paths in the repository."
    page = Page(PICTURE_STEM, lambda path: posixpath.normpath(f"nbs/{path}"), [NOTICE])
    for cell in read_cells(notebook):
        page.add(cell)
    return {"README.md": page.text.encode(), **page.pictures}


def main() -> None:
    files = render()
    for old in ROOT.glob(f"{PICTURE_STEM}-*"):
        old.unlink()
    for name, content in files.items():
        (ROOT / name).parent.mkdir(exist_ok=True)
        (ROOT / name).write_bytes(content)
        print(name)


if __name__ == "__main__":
    main()
