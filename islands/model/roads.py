"""Where a problem's legs came from, if from real streets, so that a plan can be drawn along them later."""

from dataclasses import dataclass
from typing import Literal

Profile = Literal["car", "truck", "bicycle", "foot"]
CREDIT = "© OpenStreetMap contributors"


@dataclass(frozen=True)
class Roads:
    source: str  # a map file's whole path, or a server's URL
    profile: Profile
    digest: str | None = None  # of a map file, under which it is kept in the cache
