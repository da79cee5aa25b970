"Find the links in a built site that lead nowhere. External links are not followed."

from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit


class _Scan(HTMLParser):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self.links: list[str] = []
        self.anchors = {"", "top"}
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.links += [value for name, value in attrs if name in ("href", "src") and value]
        self.anchors |= {value for name, value in attrs if name == "id" and value}


def broken_links(site: Path) -> list[str]:
    "A line for each link or picture whose file, or anchor, is not in `site`."
    site = site.resolve()
    pages = {path: _Scan(path) for path in sorted(site.rglob("*.html"))}
    faults = []
    for path, page in pages.items():
        for link in dict.fromkeys(page.links):
            url = urlsplit(link)
            if url.scheme or url.netloc:
                continue
            start = site if url.path.startswith("/") else path.parent
            target = (start / unquote(url.path).lstrip("/")).resolve() if url.path else path
            target = target / "index.html" if target.is_dir() else target
            if not (target.is_file() and target.is_relative_to(site)):
                faults.append(f"{path.relative_to(site)}: {link}: no such file")
            elif target in pages and unquote(url.fragment) not in pages[target].anchors:
                faults.append(f"{path.relative_to(site)}: {link}: no such anchor")
    return faults
