"""Start the workers, serve until a signal comes, and end with every plan stored."""

import asyncio
import logging
import signal
import socket
from collections.abc import Callable
from contextlib import closing

import uvicorn

from vrptw_islands.driver.cluster.attach import attached_ray
from vrptw_islands.driver.cluster.local_ray import local_ray
from vrptw_islands.driver.service.options import TOKEN_VARIABLE, ServiceOptions, is_loopback
from vrptw_islands.driver.service.v1.store import claimed
from vrptw_islands.driver.service.worker import load_all_kernels
from vrptw_islands.islands.model.errors import InputError

_SECONDS_TO_FINISH = 10  # for replies that are under way, once all searches have ended
_BYTES_A_LEG = 32  # two matrices, for two plans at once

Say = Callable[[str], None]


def serve(options: ServiceOptions, say: Say) -> None:
    if options.token is None and not is_loopback(options.host):
        raise InputError(f"beyond loopback, the server needs a token. Set {TOKEN_VARIABLE} to a long random text")
    with closing(_bound(options)) as listener, claimed(options.data_dir):
        load_all_kernels(say)
        shared_bytes = _BYTES_A_LEG * min(options.limits.stops, 5000) ** 2
        with local_ray(shared_bytes) if options.address is None else attached_ray(options.address):
            asyncio.run(_serve(options, listener, say))


def _bound(options: ServiceOptions) -> socket.socket:
    """It listens only once the workers are ready."""
    try:
        family, kind, protocol, _, address = socket.getaddrinfo(options.host, options.port, type=socket.SOCK_STREAM)[0]
        listener = socket.socket(family, kind, protocol)
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot listen on {options.host}, port {options.port}: {cause}") from None
    return listener


async def _serve(options: ServiceOptions, listener: socket.socket, say: Say) -> None:
    # Ray is imported only now, under the settings that it was started with.
    from vrptw_islands.driver.service.app import app_for, presenter
    from vrptw_islands.driver.service.pool import Pool
    from vrptw_islands.driver.service.rehearsal import Rehearsal
    from vrptw_islands.driver.service.v1.desk import Desk

    pool = Pool(options, Rehearsal())
    desk = Desk(pool, options, presenter(options))
    await pool.open()

    class Server(uvicorn.Server):
        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            await super().startup(sockets)
            host = f"[{options.host}]" if ":" in options.host else options.host
            say(f"Serving on http://{host}:{listener.getsockname()[1]} with {pool.size} workers.")
            say(f"Plans are kept in {options.data_dir}")

        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            await desk.close()
            await super().shutdown(sockets)

    config = uvicorn.Config(
        app_for(desk, options),
        log_level=logging.WARNING,
        access_log=False,  # a token may stand in an address
        server_header=False,
        proxy_headers=False,
        lifespan="off",
        ws="none",
        timeout_graceful_shutdown=_SECONDS_TO_FINISH,
    )
    server = Server(config)
    for number in (signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)):
        if number in (signal.SIGINT, signal.SIGTERM) or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda *_: setattr(server, "should_exit", True))  # uvicorn raises them again
    await server.serve([listener])
