"""The HTTP server: its limits, its errors, and how it starts and stops."""

import asyncio
import logging
import signal
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from aiohttp import web

from moses_ext.errors import TartibError
from moses_ext.plugins.finding import PluginError
from tartib.serving.batching import Answer, Batcher, Busy, TooLarge, Wanted

_log = logging.getLogger(__name__)

_BYTES_PER_CHARACTER = 12  # at most, as JSON or XML may escape it
_ENVELOPE = 10_000  # bytes
_READING_SECONDS = 30
_FINISHING_SECONDS = 600


async def read_body(request: web.Request) -> bytes:
    try:
        async with asyncio.timeout(_READING_SECONDS):
            return await request.read()
    except web.HTTPRequestEntityTooLarge:
        raise TooLarge(f"the request has over {request.client_max_size} bytes; send it in parts") from None
    except (TimeoutError, web.RequestPayloadError):
        raise TartibError("the request's body is broken, or did not come in time") from None


async def translate(batcher: Batcher, lines: Sequence[str], wanted: Wanted) -> list[Answer]:
    return await asyncio.wrap_future(batcher.submit(lines, wanted))


def status_of(error: Exception) -> tuple[int, str]:
    """The HTTP status and the message for the client. A fault of the server's own is logged."""
    if isinstance(error, TartibError) and not isinstance(error, PluginError):
        return 503 if isinstance(error, Busy) else 413 if isinstance(error, TooLarge) else 400, str(error)
    _log.error("A request failed: %r", error)
    return 500, "the server could not translate this; its log says why"


def listen(batcher: Batcher, routes: Iterable[web.RouteDef], host: str, port: int) -> None:
    """Returns after SIGINT or SIGTERM, once the requests under way are answered."""
    app = web.Application(client_max_size=_ENVELOPE + _BYTES_PER_CHARACTER * batcher.most_characters)
    app.add_routes(routes)
    with batcher:
        asyncio.run(_listen(app, host, port))


async def _listen(app: web.Application, host: str, port: int) -> None:
    silent = logging.Logger("aiohttp", logging.CRITICAL)  # it logs a traceback for each malformed request
    runner = web.AppRunner(
        app, access_log=None, logger=silent, handler_cancellation=True, shutdown_timeout=_FINISHING_SECONDS
    )
    await runner.setup()
    with _stop_signal() as stopped:
        try:
            try:
                await web.TCPSite(runner, host, port).start()
            except (OSError, UnicodeError, OverflowError) as error:
                raise TartibError(f"cannot listen on {host}, port {port} ({error}); give another") from None
            address, port = runner.addresses[0][:2]
            _log.info("Listening on http://%s:%d", f"[{address}]" if ":" in address else address, port)
            await stopped.wait()
            _log.info("Finishing the requests under way")
        finally:
            await runner.cleanup()


@contextmanager
def _stop_signal() -> Iterator[asyncio.Event]:
    """Is set by the first signal. A second one kills."""
    stopped, loop = asyncio.Event(), asyncio.get_running_loop()
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {number: signal.getsignal(number) for number in numbers}

    def stop() -> None:
        stopped.set()
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)

    for number in numbers:
        loop.add_signal_handler(number, stop)
    try:
        yield stopped
    finally:
        for number, handler in before.items():
            loop.remove_signal_handler(number)
            signal.signal(number, handler)
