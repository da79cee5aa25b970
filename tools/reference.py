"""The entries of the reference page, read from the package itself so that none can go stale.

An entry is a signature, a docstring and a link to the cell that defines the name.
"""

import ast
import importlib
import inspect
import math
import pkgutil
import re
import textwrap
from collections.abc import Iterator
from functools import cache, cached_property
from types import ModuleType

import mixfcr
from tools.markdown import fenced

FRONT = {"mixfcr": "The package", "mixfcr.plots": "Plots", "mixfcr.widgets": "Explorers"}
WIDTH = 84


def defined_by(statement: ast.stmt) -> list[str]:
    "The names that a statement defines."
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return [statement.name]
    if isinstance(statement, ast.Assign | ast.AnnAssign):
        targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
        return [n.id for target in targets for n in ast.walk(target) if isinstance(n, ast.Name)]
    return []


@cache
def _statements(module: ModuleType) -> dict[str, ast.stmt]:
    return {name: s for s in ast.parse(inspect.getsource(module)).body for name in defined_by(s)}


def modules() -> list[ModuleType]:
    "The package, its two front modules, and then all the others."
    found = [f"mixfcr.{m.name}" for m in pkgutil.iter_modules(mixfcr.__path__) if m.name[0] != "_"]
    return [importlib.import_module(name) for name in dict.fromkeys([*FRONT, *found])]


def _chapter(module: ModuleType) -> str:
    return str(re.findall(r"File to edit: \.\./nbs/(\S+\.ipynb)", inspect.getsource(module))[0])


def _function_signature(name: str, node: ast.FunctionDef, width: float = WIDTH) -> str:
    "The signature as written, but for `self` and the quotes around annotations."

    def written(annotation: ast.expr) -> str:
        quoted = isinstance(annotation, ast.Constant) and annotation.value is not None
        return str(ast.literal_eval(annotation)) if quoted else ast.unparse(annotation)

    def parameter(arg: ast.arg, default: ast.expr | None = None) -> str:
        annotation = f": {written(arg.annotation)}" if arg.annotation else ""
        return arg.arg + annotation + (f" = {ast.unparse(default)}" if default else "")

    a = node.args
    positional = a.posonlyargs + a.args
    defaults = [*[None] * (len(positional) - len(a.defaults)), *a.defaults]
    parts = [p for p in map(parameter, positional, defaults) if p not in ("self", "cls")]
    parts += [f"*{parameter(a.vararg)}"] if a.vararg else ["*"] * bool(a.kwonlyargs)
    parts += map(parameter, a.kwonlyargs, a.kw_defaults)
    parts += [f"**{parameter(a.kwarg)}"] if a.kwarg else []
    returns = f" -> {written(node.returns)}" if node.returns else ""
    if len(line := f"{name}({', '.join(parts)}){returns}") <= width:
        return line
    return f"{name}(\n" + "".join(f"    {part},\n" for part in parts) + f"){returns}"


def _class_signature(cls: type) -> str:
    if issubclass(cls, BaseException):
        return f"class {cls.__name__}({cls.__mro__[1].__name__})"
    parameters = inspect.signature(cls).parameters.values()
    bare = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
    text = f"class {cls.__name__}{bare}"
    return textwrap.fill(text, WIDTH, subsequent_indent="    ")


def _members(cls: type) -> Iterator[str]:
    "A list item for each public method and property, those inherited within mixfcr included."
    seen = set()
    for base in (b for b in cls.__mro__ if b.__module__.startswith("mixfcr.")):
        definition = _statements(importlib.import_module(base.__module__))[base.__name__]
        for node in getattr(definition, "body", []):
            name = next(iter(defined_by(node)), "_")
            if name[0] == "_" or name in seen:
                continue
            member = getattr(cls, name, None)
            if isinstance(member, property | cached_property):
                call = name
            elif isinstance(node, ast.FunctionDef):
                call = _function_signature(name, node, width=math.inf)
            else:  # a field, which the class's own signature shows
                continue
            seen.add(name)
            doc = inspect.getdoc(member)
            yield f"- `.{call}`" + (f"<br>{textwrap.indent(doc, '  ').lstrip()}" if doc else "")


def _describe(home: ModuleType, name: str) -> list[str]:
    node = _statements(home)[name]
    if not isinstance(node, ast.FunctionDef | ast.ClassDef):
        lines = inspect.getsource(home).splitlines()[node.lineno - 1 : node.end_lineno]
        return [fenced("\n".join(lines if len(lines) <= 10 else [*lines[:4], "    ..."]), "python")]
    if not (doc := ast.get_docstring(node)):
        raise ValueError(f"{home.__name__}.{name} is public, so it needs a docstring")
    if isinstance(node, ast.FunctionDef):
        return [fenced(_function_signature(name, node), "python"), doc]
    cls = getattr(home, name)
    members = "\n".join(_members(cls))
    heading = "Methods and properties:" if members else ""
    return [fenced(_class_signature(cls), "python"), doc, heading, members]


def entries(titles: dict[str, str]) -> str:
    "Markdown for every name in any `__all__`. `titles` has the title of each notebook."
    blocks: list[str] = []
    anchors: dict[tuple[ModuleType, str], str] = {}
    for module in modules():
        title = f"{FRONT[module.__name__]}: " if module.__name__ in FRONT else ""
        blocks.append(f"## {title}`{module.__name__}` {{#{module.__name__}-module}}")
        repeats, details = [], []
        for name in module.__all__:
            own = name in _statements(module)
            home = module if own else importlib.import_module(getattr(module, name).__module__)
            if (home, name) in anchors:
                repeats.append(f"[`{name}`](#{anchors[home, name]})")
                continue
            anchors[home, name] = f"{module.__name__}.{name}"
            source = f"Defined in [{titles[_chapter(home)]}]({_chapter(home)}#def-{name})."
            details += [f"### `{name}` {{#{anchors[home, name]}}}", *_describe(home, name), source]
        blocks += [f"Described above: {', '.join(repeats)}."] * bool(repeats) + details
    return "\n\n".join(filter(None, blocks))
