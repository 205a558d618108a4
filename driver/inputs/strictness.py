"""Warnings as errors."""

from collections.abc import Sequence

from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.spelling import option


def refuse_warnings(source: object, warnings: Sequence[str]) -> None:
    if warnings:
        lines = "".join(f"\n  {warning.removeprefix('Note: ')}" for warning in warnings)
        raise InputError(f"{source}: with {option('strict', True)}, each warning is an error:{lines}")
