"""End a command well when it is told to, or when its terminal has gone."""

import signal
import sys
from contextlib import suppress
from typing import Any, TextIO

_HANGUP = getattr(signal, "SIGHUP", None)  # Windows has none


def interrupt_on_signals() -> None:
    """SIGTERM and SIGHUP then act as Ctrl-C does, unless `nohup` has ruled out the latter."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if _HANGUP is not None and signal.getsignal(_HANGUP) != signal.SIG_IGN:
        signal.signal(_HANGUP, _hang_up)


def ignore_signals() -> None:
    for ending in filter(None, (signal.SIGINT, signal.SIGTERM, _HANGUP)):
        signal.signal(ending, signal.SIG_IGN)


def _hang_up(number: int, _: object) -> None:
    signal.signal(number, signal.SIG_IGN)  # the shell and the terminal each send one
    raise KeyboardInterrupt


def outlive_standard_error() -> None:
    """A message that nobody can read any more must not cost the plan."""
    if sys.stderr is not None:
        sys.stderr = _Unfailing(sys.stderr)


class _Unfailing:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        with suppress(OSError):
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with suppress(OSError):
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)
