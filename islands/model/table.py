"""Rows that show as a table in a terminal, in IPython and in Jupyter."""

from html import escape
from typing import Any

_MOST_ROWS = 100


class Table(list[dict[str, Any]]):
    """A list of dictionaries, which `pandas.DataFrame` takes as it is."""

    def __repr__(self) -> str:
        return self._laid_out("simple")

    def _repr_html_(self) -> str:
        return self._laid_out("html")

    def _laid_out(self, style: str) -> str:
        from tabulate import tabulate  # slow to import, and most commands show no table

        if not self:
            return ""
        rows = [[_cell(value) for value in row.values()] for row in self[:_MOST_ROWS]]
        sides = ["left" if isinstance(value, str) else "right" for value in self[0].values()]
        table = tabulate(rows, list(self[0]), style, disable_numparse=True, colalign=sides)
        return table + (f"\n… and {len(self) - len(rows):,} more rows" if len(self) > len(rows) else "")


class Tabular:
    """IPython and Jupyter show it as a heading above a table."""

    def __init_subclass__(cls) -> None:
        # IPython goes by the first class that has either this or `__repr__`.
        cls._repr_pretty_ = Tabular._repr_pretty_  # type: ignore[method-assign]

    def _heading(self) -> str:
        return repr(self)

    def _table(self) -> Table:
        raise NotImplementedError

    def _as_text(self) -> str:
        return f"{self._heading()}\n{self._table()!r}".rstrip()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(self._as_text())

    def _repr_html_(self) -> str:
        # The class keeps Jupyter from setting text between dollar signs as mathematics.
        heading = f'<p style="white-space: pre-line">{escape(self._heading())}</p>'
        return f'<div class="tex2jax_ignore mathjax_ignore">{heading}{self._table()._repr_html_()}</div>'


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.2f}".rstrip("0").rstrip(".") if abs(value) >= 100 else f"{value:.6g}"
    return "" if value is None else str(value)
