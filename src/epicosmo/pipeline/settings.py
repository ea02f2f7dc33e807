"""The slice of the config that one job can see."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from epicosmo.data.registry import public_sources
from epicosmo.data.text import check_readable
from epicosmo.files import sha256
from epicosmo.pipeline.graph import Key

T = TypeVar("T")
_OF_A_RUN = ("observations.nc", "posterior.nc", "projections/*.nc")


def described(config: BaseModel, keys: Iterable[Key]) -> dict[str, Any]:
    """The values under `keys`, by dotted name and fit for JSON. A file stands as its name and its content's hash."""

    def leaves(name: str, value: Any) -> Iterable[tuple[str, Any]]:
        if name.endswith(".source") and isinstance(value, str) and value in public_sources():
            yield name, f"{value} ({' '.join(file.sha256 for file in public_sources()[value].files)})"
        elif name == "calibration.previous" and value:
            files = sorted(file for each in _OF_A_RUN for file in value.glob(f"*/**/{each}"))
            yield name, f"{value.name} ({' '.join(map(sha256, files))})"
        elif isinstance(value, Path):
            check_readable(value, largest=float("inf"))
            yield name, f"{value.name} ({sha256(value)})"
        elif value in (None, {}) and (".model." in name or ".vary." in name):  # in an overlay, these mean something
            yield name, value
        elif isinstance(value, BaseModel | dict) or (
            isinstance(value, list) and value and isinstance(value[0], BaseModel)
        ):
            for part, each in enumerate(value) if isinstance(value, list) else dict(value).items():
                yield from leaves(f"{name}.{part}", each)
        elif value is not None:
            yield name, to_jsonable_python(value)

    return {name: value for key in keys for name, value in leaves(".".join(key), _at(config, key))}


def restricted(node: T, keys: Iterable[Key]) -> T:
    """A copy with nothing but `keys`, so that a job cannot read a setting whose change would not rerun it."""
    keys = list(keys)
    if () in keys:
        return node
    kept = {
        first: restricted(_at(node, (first,)), [key[1:] for key in keys if key[0] == first])
        for first in dict.fromkeys(key[0] for key in keys)
    }
    if not isinstance(node, BaseModel):
        return kept  # type: ignore[return-value]
    copy = node.model_copy()
    object.__setattr__(copy, "__dict__", kept)
    return copy


def _at(node: Any, key: Key) -> Any:
    for part in key:
        node = node[part] if isinstance(node, dict) else getattr(node, part)
    return node
