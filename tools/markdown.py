"Turn a notebook's cells and stored outputs into Markdown, for the README and for the site."

import base64
import re
from collections.abc import Callable
from dataclasses import dataclass, field

from tools.notebooks import Cell

PICTURES = {"image/png": "png", "image/jpeg": "jpg"}
# Code comes first, so that `a[0](b)` is not taken for a link.
CODE_OR_LINK = re.compile(r"(?s)(`+).+?\1|\$\$.+?\$\$|\]\((?P<target>[^\s()]+)\)")


def fenced(text: str, language: str) -> str:
    "`text` as a code block that it cannot close."
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text.rstrip()}\n{fence}"


def relink(text: str, move: Callable[[str], str]) -> str:
    "Apply `move` to the path of every relative link outside code."

    def replace(match: re.Match[str]) -> str:
        if match["target"] is None or re.match(r"#|[a-z]+:", match["target"]):
            return match[0]
        path, mark, anchor = match["target"].partition("#")
        return f"]({move(path)}{mark}{anchor})"

    return CODE_OR_LINK.sub(replace, text)


@dataclass
class Page:
    """Markdown in the making, and the pictures that it shows.

    Pictures are named `stem-1.png` and so on, and `move` rewrites the paths of relative links.
    """

    stem: str
    move: Callable[[str], str]
    blocks: list[str] = field(default_factory=list)
    pictures: dict[str, bytes] = field(default_factory=dict)

    def add(self, cell: Cell) -> None:
        "Add as much of a cell as its directives allow."
        if "hide" in cell.directives or not cell.allows("include"):
            return
        if not cell.is_code:
            self.blocks.append(relink(cell.source, self.move))
        elif cell.source and cell.allows("echo"):
            self.blocks.append(self.code(cell))
        if cell.allows("output"):
            alt = cell.directives.get("fig-alt", "").strip("\"'")
            self.blocks += [self.output(output, alt) for output in cell.outputs]

    def code(self, cell: Cell) -> str:
        return fenced(cell.source, "python")

    def picture(self, name: str, alt: str) -> str:
        return f"![{alt}]({name})"

    def other(self, output: dict[str, str]) -> str:
        return fenced(output["text/plain"], "text")

    def output(self, output: dict[str, str], alt: str) -> str:
        if "error" in output:
            raise ValueError(f"{self.stem}: an error is stored as output: {output['error']}")
        for kind, suffix in PICTURES.items():
            if kind in output:
                name = f"{self.stem}-{len(self.pictures) + 1}.{suffix}"
                self.pictures[name] = base64.b64decode(output[kind])
                return self.picture(name, alt)
        if "text/markdown" in output:
            return relink(output["text/markdown"].strip(), self.move)
        return self.other(output)

    @property
    def text(self) -> str:
        return "\n\n".join(filter(None, self.blocks)) + "\n"
