"""A study as the user asks for it, which can travel to a cluster's head."""

from pydantic import BaseModel

from vrptw_islands.driver.study.grid import Grid
from vrptw_islands.driver.study.records import Record


class StudyRequest(BaseModel):
    grid: Grid
    names: list[str]  # of its problems, in the order of their files
    records: dict[str, Record] | None = None  # unless they are the shipped ones
