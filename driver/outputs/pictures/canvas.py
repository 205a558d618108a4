"""What all plots share."""

import colorsys
import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

_GOLDEN_TURN = 0.381966
_FIRST_HUE, _LAST_HUE = 0.1, 0.82  # ochre, and purple
_LIGHTNESSES = (0.42, 0.33, 0.5)
_drawing = threading.Lock()  # Matplotlib's settings are global, and a run draws from a thread of its own


class Picture(Figure):
    """It needs no screen, and Jupyter shows it without pyplot."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__((width, height), layout="constrained")

    def _repr_png_(self) -> bytes:
        return encoded(self, "png", dpi=90)


@contextmanager
def laying_out() -> Iterator[None]:
    with _drawing, warnings.catch_warnings(), matplotlib.rc_context({"svg.fonttype": "none", "text.usetex": False}):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def encoded(figure: Figure, kind: str, dpi: int = 150) -> bytes:
    file = io.BytesIO()
    with laying_out():
        figure.savefig(file, format=kind, dpi=dpi)
    return file.getvalue()


def colour(number: int) -> str:
    """Any number of them, with near numbers far apart. None is red, which means trouble."""
    hue = _FIRST_HUE + (0.2 + number * _GOLDEN_TURN) % 1 * (_LAST_HUE - _FIRST_HUE)
    return to_hex(colorsys.hls_to_rgb(hue, _LIGHTNESSES[number // 5 % 3], 0.68))
