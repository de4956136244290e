"""Groups of flags that several commands share, as dataclasses."""

import inspect
from collections.abc import Callable
from dataclasses import is_dataclass
from functools import wraps
from typing import Any


def flatten(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer each dataclass parameter of `command` as that dataclass's fields."""
    own = inspect.signature(command).parameters
    groups = {
        name: inspect.signature(p.annotation).parameters
        for name, p in own.items()
        if isinstance(p.annotation, type) and is_dataclass(p.annotation)
    }
    flat = [
        part.replace(kind=part.KEYWORD_ONLY)
        for part in [
            *(p for name, p in own.items() if name not in groups),
            *(p for group in groups.values() for p in group.values()),
        ]
    ]

    @wraps(command)
    def regrouped(**values: Any) -> None:
        for name, group in groups.items():
            values[name] = own[name].annotation(**{key: values.pop(key) for key in group})
        command(**values)

    regrouped.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    regrouped.__annotations__ = {part.name: part.annotation for part in flat}
    return regrouped
