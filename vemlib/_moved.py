"""Names that a subpackage exported in an earlier release, and that it still hands out."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

MOVED = {
    "vemlib.mesh": ("read_mesh", "write_mesh"),
    "vemlib.pencil": ("read_pencil", "write_pencil"),
    "vemlib.vem": ("Check", "check", "suggest_parameters", "write_modes"),
}


def forwarder(package: str) -> Callable[[str], Any]:
    """Make the ``__getattr__`` of a subpackage, which fetches its moved names from `vemlib`."""

    def fetch(name: str) -> Any:
        if name not in MOVED[package]:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module("vemlib"), name)

    return fetch
