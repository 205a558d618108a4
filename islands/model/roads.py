"""Where a problem's legs came from, if from real streets, so that a plan can be drawn along them later."""

from dataclasses import dataclass, replace
from typing import Literal, cast

Profile = Literal["car", "truck", "bicycle", "foot"]
CREDIT = "© OpenStreetMap contributors"


@dataclass(frozen=True)
class Roads:
    source: str  # a map file's whole path, or a server's URL
    profile: Profile
    digest: str | None = None  # of a map file, under which it is kept in the cache
    name: str | None = None  # of the profile, as a request has it. A router other than OSRM may know it
    others: tuple[tuple[str, "Roads"], ...] = ()  # by the problem's profiles, where those have roads of their own

    def for_profile(self, name: str | None) -> "Roads":
        if name is None:
            return self
        return dict(self.others).get(name) or replace(self, profile=cast(Profile, name), name=None)
