"""What the one who starts a server has chosen."""

import ipaddress
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from vrptw_islands.islands.model.errors import InputError

TOKEN_VARIABLE = "ISLANDS_TOKEN"
_TILE_SITE = re.compile(r"https?://[a-zA-Z0-9.-]+(:[0-9]+)?/")


@dataclass(frozen=True)
class Limits:
    megabytes: float = 32.0  # of a request's body
    stops: int = 5000
    seconds: float = 600.0  # of a search
    queue: int = 100  # of those that wait for a worker: short ones, and long ones
    plans: int = 1000  # that are stored, and as many problems


@dataclass(frozen=True)
class Travel:
    """How legs are measured where a problem has none of its own."""

    roads: Mapping[str, str] | None = None  # by profile. A map file for all has the empty name
    speed: float | None = None


@dataclass(frozen=True)
class Tiles:
    """Of the map's background, which the user's browser loads."""

    url: str  # with {z}, {x} and {y}
    credit: str = ""

    def __post_init__(self) -> None:
        if _TILE_SITE.match(self.url) is None or not all(f"{{{name}}}" in self.url for name in "zxy"):
            raise InputError(f"--tiles needs a URL such as https://host/{{z}}/{{x}}/{{y}}.png, not {self.url!r}")

    @property
    def site(self) -> str:
        return "/".join(self.url.split("/")[:3])


@dataclass(frozen=True)
class ServiceOptions:
    data_dir: Path
    host: str = "127.0.0.1"
    port: int = 3000
    workers: int | None = None
    address: str | None = None
    travel: Travel = Travel()
    limits: Limits = Limits()
    tiles: Tiles | None = None
    origins: tuple[str, ...] = ()
    hosts: tuple[str, ...] = ()
    token: str | None = field(default=None, repr=False)


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"
