"""Which code a stage uses, found by following its imports without running them."""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path

from epicosmo.files import sha256
from epicosmo.locations import PACKAGE

# A new release of one of these can change a result.
_LIBRARIES = {
    "jinja2", "matplotlib", "numba", "numpy", "pandas", "rdata", "scipy", "sklearn", "statsmodels", "xarray"
}  # fmt: skip
_TEMPLATES = (".html", ".css", ".js", ".yaml")


@cache
def code_used(modules: tuple[str, ...]) -> dict[str, str]:
    """A hash of each source file that these modules import, however indirectly, and each library's version."""
    used: dict[str, str] = {}
    waiting, seen = list(modules), set()
    while waiting:
        module = waiting.pop()
        if module in seen:
            continue
        seen.add(module)
        if module.endswith(".*"):
            folder = PACKAGE.joinpath(*module.split(".")[1:-1])
            waiting += [module.removesuffix("*") + file.stem for file in folder.glob("[!_]*.py")]
            templates = (file for file in folder.glob("[!.]*") if file.suffix in _TEMPLATES)
            used |= {file.relative_to(PACKAGE).as_posix(): sha256(file)[:16] for file in templates}
        elif (library := module.partition(".")[0]) in _LIBRARIES:
            used[library] = _version("scikit-learn" if library == "sklearn" else library)
        elif library == "epicosmo" and (file := _file_of(module)):
            digest, imports = _examine(file)
            used[file.relative_to(PACKAGE).as_posix()] = digest
            waiting += imports
    return dict(sorted(used.items()))


_version = cache(version)


@cache
def _file_of(module: str) -> Path | None:
    file = PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")
    return file if file.is_file() else None


@cache
def _examine(file: Path) -> tuple[str, list[str]]:
    source = file.read_bytes()
    return hashlib.sha256(source).hexdigest()[:16], list(_imports(ast.parse(source).body))


def _imports(statements: Iterable[ast.AST]) -> Iterator[str]:
    for node in statements:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names))
        elif not isinstance(node, ast.expr) and not (
            isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
        ):
            yield from _imports(ast.iter_child_nodes(node))
