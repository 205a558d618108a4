"""Share a program's Ray with its other runs and its own code."""

import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any
from unittest.mock import patch

from ray import cloudpickle
from ray._private import auto_init_hook

from vrptw_islands.islands.actors import unpickle_beside
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.settings import Settings
from vrptw_islands.schemes import Scheme

_lock = threading.Lock()
_changes = ExitStack()
_runs: list[Settings] = []


@contextmanager
def shared_ray(settings: Settings) -> Iterator[bool]:
    """Yields whether no other run of this program is going on."""
    try:
        with _lock:
            _runs.append(settings)
            if is_alone := len(_runs) == 1:
                # After the user's `ray.shutdown`, our next call would start a new Ray, with its defaults.
                _changes.enter_context(patch.object(auto_init_hook, "enable_auto_connect", False))
            if settings.own_scheme is not None:
                _send_by_value(settings.own_scheme)
        yield is_alone
    finally:
        with _lock:
            _runs.remove(settings)
            if not _runs:
                _changes.close()


def _send_by_value(scheme: Scheme) -> None:
    """The workers may not have the module that defines it."""
    names = {kind.__module__ for kind in type(scheme).__mro__[:-1] if not kind.__module__.startswith("vrptw_islands.")}
    for name in names & sys.modules.keys() - cloudpickle.list_registry_pickle_by_value():
        cloudpickle.register_pickle_by_value(sys.modules[name])
        _changes.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
    try:
        cloudpickle.dumps(scheme)
    except Exception as error:  # each kind of object refuses in its own way
        raise InputError(f"the scheme {scheme.name} cannot be sent to the islands: {error}") from None


def for_actors(settings: Settings) -> Any:
    """What arrives in an actor as these settings."""
    return settings if settings.own_scheme is None else _WithImportPath(settings)


class _WithImportPath:
    """A scheme of the user's may import the user's other modules."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings

    def __reduce__(self) -> tuple[Any, ...]:
        folders = [str(Path(folder).absolute()) for folder in sys.path]
        return unpickle_beside, (folders, cloudpickle.dumps(self._settings))
