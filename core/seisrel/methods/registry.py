"""Finds plugins, through pluggy, and looks them up by kind and name."""

import importlib
import importlib.metadata
import inspect
import pkgutil
import re
from collections.abc import Collection, Mapping
from functools import cache
from types import ModuleType

import pluggy

from seisrel.interfaces.errors import InputError, describe_exception, suggest
from seisrel.interfaces.plugin import Plugin

ENTRY_POINT_GROUP = "seisrel"
hookimpl = pluggy.HookimplMarker(ENTRY_POINT_GROUP)
_hookspec = pluggy.HookspecMarker(ENTRY_POINT_GROUP)


class _Hooks:
    @_hookspec
    def seisrel_register(self, registry: "Registry") -> None:
        """Add plugin classes to the registry."""


class DuplicatePluginError(InputError):
    """Two plugins of one kind claim one name."""


class Registry:
    """The plugins that a study may choose from. `failures` holds the reason for each source that did not load."""

    def __init__(self) -> None:
        self._plugins: dict[str, dict[str, type[Plugin]]] = {}
        self.failures: dict[str, str] = {}

    def add(self, plugin: type[Plugin]) -> None:
        """Register one class."""
        if not (isinstance(plugin, type) and issubclass(plugin, Plugin) and hasattr(plugin, "kind")):
            raise InputError(f"{plugin!r} is not a plugin.", "Derive it from an interface in seisrel.api.")
        if not re.fullmatch(r"[A-Za-z]\w*", str(vars(plugin).get("name", ""))):
            raise InputError(
                f"{plugin.__name__} has no name of its own.",
                'Add one, of letters, digits and underscores: name: ClassVar[str] = "my_method".',
            )
        missing = sorted({*plugin.__abstractmethods__, *(n for n in plugin.__class_vars__ if not hasattr(plugin, n))})
        if missing:
            raise InputError(f"{plugin.__name__} lacks {', '.join(missing)}.", "Define them in the class.")
        holder = self._plugins.setdefault(plugin.kind, {}).setdefault(plugin.name, plugin)
        if holder is not plugin:
            raise DuplicatePluginError(
                f"Two {plugin.kind} plugins are named '{plugin.name}': {_origin(holder)} and {_origin(plugin)}.",
                "Rename one, or remove it.",
            )

    def add_module(self, module: ModuleType) -> None:
        """Register every class of a module that has a name of its own."""
        for value in list(vars(module).values()):
            defined_here = isinstance(value, type) and value.__module__ == module.__name__
            if defined_here and issubclass(value, Plugin) and "name" in vars(value):
                self.add(value)

    def add_package(self, name: str) -> None:
        """Register a package's modules, except those named with a leading underscore.

        A module that fails to import disables only itself.
        """
        package = importlib.import_module(name)
        self.add_module(package)
        for found in pkgutil.iter_modules(getattr(package, "__path__", ()), f"{name}."):
            if not found.name.rpartition(".")[2].startswith("_"):
                try:
                    self.add_package(found.name)
                except DuplicatePluginError:
                    raise
                except Exception as error:
                    self.failures[found.name] = describe_exception(error)

    def load(self, module: ModuleType) -> None:
        """Call a module's `seisrel_register` hook or, if it has none, register its classes."""
        manager = pluggy.PluginManager(ENTRY_POINT_GROUP)
        manager.add_hookspecs(_Hooks)
        manager.register(module)
        manager.check_pending()
        if manager.hook.seisrel_register.get_hookimpls():
            manager.hook.seisrel_register(registry=self)
        else:
            self.add_module(module)

    def kinds(self) -> list[str]:
        return sorted(self._plugins)

    def of_kind(self, kind: str) -> Mapping[str, type[Plugin]]:
        return dict(sorted(self._plugins.get(kind, {}).items()))

    def get(self, kind: str, name: str) -> type[Plugin]:
        plugins = self.of_kind(kind)
        if name not in plugins:
            broken = "".join(f" {source} did not load ({why})." for source, why in self.failures.items())
            raise InputError(f"There is no {kind} named '{name}'.", suggest(name, plugins) + broken)
        return plugins[name]

    def default(self, kind: str) -> type[Plugin] | None:
        """The first plugin of this kind that declared itself the default."""
        return next((p for p in self._plugins.get(kind, {}).values() if vars(p).get("default")), None)

    def implied(self, kind: str, keys: Collection[str]) -> type[Plugin] | None:
        """The plugin that a study means if it writes these keys and no `use`."""
        for plugin in self._plugins.get(kind, {}).values():
            if vars(plugin).get("implied_by_keys") and any(key in plugin.model_fields for key in keys):
                return plugin
        return self.default(kind)

    def copy(self) -> "Registry":
        twin = Registry()
        twin._plugins = {kind: dict(plugins) for kind, plugins in self._plugins.items()}
        twin.failures = dict(self.failures)
        return twin


def _origin(plugin: type[Plugin]) -> str:
    try:
        return f"{plugin.__name__} in {inspect.getfile(plugin)}"
    except (TypeError, OSError):
        return f"{plugin.__module__}.{plugin.__name__}"


def installed_plugins() -> Registry:
    """A registry of the plugins that installed packages announce, which the caller may add to."""
    return _installed().copy()


@cache
def _installed() -> Registry:
    registry = Registry()
    entry_points = importlib.metadata.entry_points(group=ENTRY_POINT_GROUP)
    # Our own distribution goes first, so that installing a package cannot change a default.
    for entry in sorted(entry_points, key=lambda e: (getattr(e.dist, "name", "") != "seisrel", e.value)):
        try:
            registry.load(entry.load())
        except DuplicatePluginError:
            raise
        except Exception as error:
            registry.failures[entry.value] = describe_exception(error)
    return registry
