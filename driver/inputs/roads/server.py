"""The user's own OSRM server."""

import ipaddress
from contextlib import suppress
from typing import Any
from urllib.parse import urlsplit, urlunsplit

import requests
from requests.adapters import HTTPAdapter, Retry

from vrptw_islands.driver.inputs.roads.router import Places, TooBigError
from vrptw_islands.driver.inputs.text import excerpt
from vrptw_islands.islands.model.errors import InputError
from vrptw_islands.islands.model.roads import Roads

_TIMEOUTS = 5.0, 30.0  # seconds: to connect, and between two parts of a reply
_RETRIES, _BACKOFF_SECONDS = 3, 0.3
_PASSING_FAULTS = (429, 500, 502, 503, 504)
_TOO_LONG = (413, 414, 431)


class Server:
    program = "OSRM"
    block = 100  # OSRM's default limit, whose address also fits through a proxy

    def __init__(self, roads: Roads) -> None:
        try:
            self._url, self._profile = urlsplit(roads.source), roads.profile
        except ValueError as error:
            raise InputError(f"{roads.source}: this is not a URL: {error}") from None
        self._session = requests.Session()
        self._session.trust_env = not _is_loopback(self._url.hostname or "")  # no proxy comes between
        retry = Retry(
            _RETRIES,
            read=1,
            backoff_factor=_BACKOFF_SECONDS,
            status_forcelist=_PASSING_FAULTS,
            raise_on_status=False,
            respect_retry_after_header=False,
        )
        self._session.mount(f"{self._url.scheme}://", HTTPAdapter(max_retries=retry))

    def __str__(self) -> str:
        """Without a password or a key."""
        return f"{self._url.scheme}://{self._url.netloc.rpartition('@')[2]}{self._url.path}"

    def table(self, places: Places, sources: list[int], targets: list[int]) -> Any:
        origins, destinations = (";".join(map(str, each)) for each in (sources, targets))
        query = f"annotations=duration,distance&sources={origins}&destinations={destinations}"
        return self._get("table", places, query)

    def route(self, places: Places) -> Any:
        return self._get("route", places, "steps=true&geometries=geojson&overview=false&continue_straight=false")

    def _get(self, service: str, places: Places, query: str) -> Any:
        points = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in places)
        path = f"/{service}/v1/{self._profile}/{points}"
        return self._content(self._send(path, f"{query}&generate_hints=false"))

    def _send(self, path: str, query: str = "", body: Any = None) -> requests.Response:
        try:
            # A redirect would send the stops to a place that the user has not named.
            query = "&".join(filter(None, (query, self._url.query)))
            address = urlunsplit(self._url._replace(path=self._url.path.rstrip("/") + path, query=query))
            method = "GET" if body is None else "POST"
            return self._session.request(method, address, json=body, timeout=_TIMEOUTS, allow_redirects=False)
        except requests.RequestException as error:
            raise InputError(f"{self}: {_cause(error)}. Is {self.program} running there?") from None

    def _content(self, response: requests.Response) -> Any:
        reply = None
        with suppress(ValueError):
            reply = response.json()
        code = reply.get("code") if isinstance(reply, dict) else None
        if code == "TooBig" or response.status_code in _TOO_LONG:
            raise TooBigError(f"{self}: the server refuses even the smallest request as too big")
        if code is None:
            raise InputError(
                f"{self}: the reply is HTTP {response.status_code}, and not OSRM's. "
                "Give the address up to, and without, /table or /route"
            )
        if code != "Ok":
            raise InputError(f"{self}: OSRM says {excerpt(str(code))}: {str(reply and reply.get('message'))[:200]!r}")
        return reply


def _is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def _cause(error: requests.RequestException) -> str:
    """The error's own text would repeat the whole address."""
    if isinstance(error, ValueError):
        return "this is not a usable URL"
    if isinstance(error, requests.exceptions.SSLError):
        return "no secure connection could be made"
    is_slow = isinstance(error, requests.Timeout) or "timed out" in str(error)
    return f"the server {'did not answer in time' if is_slow else 'cannot be reached'}, in several tries"
