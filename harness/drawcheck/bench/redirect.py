"""Makes a process import a project's modules from a copy of one revision, however installed."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib.machinery import ModuleSpec, PathFinder
from importlib.metadata import entry_points
from pathlib import Path
from types import ModuleType

from drawcheck.registry import GROUP


@dataclass
class Redirect:
    """A finder, for the head of `sys.meta_path`, of what would come from `root`, in `tree`.

    A plugin that was installed as a copy does not come from `root`, so it is looked for by name.
    drawcheck itself stays as it is, so that one stopwatch times both revisions.
    """

    root: Path
    tree: Path
    _plugins: set[str] = field(default_factory=set)
    _homes: list[str] = field(default_factory=list)  # the folders of `tree` that gave a module

    def install(self) -> None:
        for plugin in entry_points(group=GROUP):
            files = (plugin.dist and plugin.dist.files) or ()
            self._plugins.add(plugin.module.partition(".")[0])
            self._plugins |= {f.parts[0].removesuffix(".py") for f in files if f.suffix == ".py"}
        sys.meta_path.insert(0, self)

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if path is not None or name == "drawcheck":
            return None
        specs = (finder.find_spec(name, None) for finder in sys.meta_path if finder is not self)
        usual = next(filter(None, specs), None)
        inside = self._place_in_root(usual)
        if inside is None and name not in self._plugins:
            return self._neighbour(name, usual) or usual
        home = self._home(name, inside)
        if home is None and inside is not None:
            raise ModuleNotFoundError(f"This revision has no module {name!r}", name=name)
        if home is None:
            return usual
        self._homes.append(str(home))
        spec = PathFinder.find_spec(name, [str(home)])
        if spec and not spec.origin:  # a namespace package would look along sys.path again
            others = (usual and usual.submodule_search_locations) or ()
            outside = [place for place in others if not self._in_root(Path(place))]
            spec.submodule_search_locations = [str(home / name), *outside]
        return spec

    def _neighbour(self, name: str, usual: ModuleSpec | None) -> ModuleSpec | None:
        """A plugin's helper, since removed or installed from another checkout, lies beside it."""
        library = usual and (not usual.has_location or "-packages" in (usual.origin or ""))
        if library or name in sys.stdlib_module_names:
            return None
        spec = PathFinder.find_spec(name, self._homes)
        return spec if spec and (spec.origin or not usual) else None

    def _place_in_root(self, spec: ModuleSpec | None) -> Path | None:
        """The folder that holds the module, from `root`, if it is the project's own."""
        origin = [spec.origin] if spec and spec.origin and spec.has_location else []
        for place in map(Path, (spec and spec.submodule_search_locations) or origin):
            if self._in_root(place):
                return place.resolve().parent.relative_to(self.root)
        return None

    def _in_root(self, place: Path) -> bool:
        place = place.resolve()
        if self.root not in place.parents or place.is_relative_to(self.tree):
            return False
        environments = (Path(prefix).resolve() for prefix in (sys.prefix, sys.base_prefix))
        return "site-packages" not in place.relative_to(self.root).parts and not any(
            self.root in prefix.parents and prefix in place.parents for prefix in environments
        )

    def _home(self, name: str, usual: Path | None) -> Path | None:
        """The folder of `tree` that holds the module. Layouts change, as from flat to src."""
        found = [
            *(path for path in self.tree.rglob(name) if any(path.rglob("*.py"))),
            *(p for p in self.tree.rglob(f"{name}.*") if p.suffix in (".py", ".so", ".pyd")),
        ]

        def rank(path: Path) -> tuple[bool, bool, bool, int]:
            installed = any(path.parent.glob("*.dist-info/RECORD"))
            moved = path.parent.relative_to(self.tree) != usual
            bare = path.is_dir() and not (path / "__init__.py").exists()
            return installed, moved, bare, len(path.parts)

        tops = [
            path
            for path in found
            if path.parent.relative_to(self.tree) == usual
            or not (path.parent / "__init__.py").exists()
        ]
        return min(tops, key=rank).parent if tops else None
