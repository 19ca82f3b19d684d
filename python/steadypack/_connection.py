"""Requests to a server, and when it is safe to send one again.

A try that fails either changed nothing, or leaves that in doubt. The first kind is
always sent again, and the second only if making it twice does no harm. That holds for
every write to a knapsack, because each has an `Idempotency-Key`.
"""

import os
import random
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import httpx

from . import _wire
from ._errors import Error, OutcomeUnknown, Unavailable, invalid, refusal
from ._pool import Pool

# These come before any of the request is sent.
_NEVER_SENT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout)
# A feed speaks every 15 seconds, so a longer silence is a dead connection.
_FEED_SILENCE_SECONDS = 45


@dataclass
class Connection:
    pool: Pool
    retries: int
    key_lifetime: float = 0
    """For how many seconds the server keeps a key. One before 0.3.0 keeps none."""

    @property
    def http(self) -> httpx.Client:
        return self.pool.of_this_process()

    def read(self, path: str, **query: object) -> Any:
        request = self.http.build_request("GET", path, params=_given(query))
        return self.send(request, is_harmless=True)[0]

    def send(
        self,
        request: httpx.Request,
        *,
        is_harmless: bool = False,
        repeatable_for: float = 0,
    ) -> tuple[Any, bool]:
        """The answer, and whether an earlier try may have got through.

        A harmless request changes nothing. Any other changes nothing the second time
        if that is within `repeatable_for` seconds.
        """
        doubt: OutcomeUnknown | None = None
        failures, deadline = 0, time.monotonic() + repeatable_for
        while True:
            try:
                with _failures_as_errors():
                    return self._try(request), doubt is not None
            except Error as error:
                if isinstance(error, OutcomeUnknown) and not is_harmless:
                    doubt = error
                is_passing = isinstance(error, Unavailable | OutcomeUnknown)
                is_safe = doubt is None or time.monotonic() < deadline
                if is_passing and is_safe and failures < self.retries:
                    pause(failures)
                    failures += 1
                elif doubt is not None and doubt is not error:
                    # Whatever stopped this try, an earlier one may have been made.
                    raise doubt from error
                elif is_harmless and isinstance(error, OutcomeUnknown):
                    raise Unavailable("unreachable", error.detail) from error
                else:
                    raise

    def _try(self, request: httpx.Request) -> Any:
        response = self.http.send(request)
        lifetime = response.headers.get("Idempotency-Key-Lifetime", "")
        if lifetime.isdecimal():
            self.key_lifetime = int(lifetime)
        elif response.is_success:
            self.key_lifetime = 0
        return _answer(response)

    def lines(self, path: str, **query: str) -> Iterator[bytes]:
        """The whole lines of an event stream, until it ends or the process forks."""
        reader = os.getpid()
        headers = {"Accept": "text/event-stream"}
        timeout = httpx.Timeout(self.http.timeout.connect, read=_FEED_SILENCE_SECONDS)
        with (
            _failures_as_errors(),
            self.http.stream(
                "GET", path, params=query, headers=headers, timeout=timeout
            ) as response,
        ):
            if not response.is_success:
                response.read()
                raise _error(response)
            # `iter_lines` would also split at U+2028, which an id may hold.
            line = bytearray()
            for chunk in response.iter_bytes():
                *ends, rest = chunk.split(b"\n")
                for end in ends:
                    yield bytes(line) + end
                    if os.getpid() != reader:
                        return
                    line.clear()
                line += rest


def pause(failures: int) -> None:
    """Waits longer after each failure, and not in step with other clients."""
    time.sleep(0.25 * 2 ** min(failures, 4) * random.uniform(0.75, 1.25))


def _given(query: dict[str, object]) -> dict[str, Any]:
    return {name: value for name, value in query.items() if value is not None}


@contextmanager
def _failures_as_errors() -> Iterator[None]:
    try:
        yield
    except httpx.LocalProtocolError:
        # Its message would quote the header, and so perhaps the token.
        raise invalid("the token or `if_match` cannot be sent in a header") from None
    except _NEVER_SENT as error:
        detail = f"cannot reach {error.request.url.netloc.decode()}: {error}"
        raise Unavailable("unreachable", detail) from error
    except httpx.RequestError as error:
        detail = f"no answer from {error.request.url.netloc.decode()}: {error}"
        raise OutcomeUnknown("outcome_unknown", detail) from error


def _answer(response: httpx.Response) -> Any:
    if response.status_code == httpx.codes.NO_CONTENT:
        return None
    if response.is_success and _media_type(response) == "application/json":
        return _wire.decode(response.content)
    raise _error(response)


def _error(response: httpx.Response) -> Error:
    status = response.status_code
    if _media_type(response) == "application/problem+json":
        problem = response.json()
        if problem.get("code") in ("outcome_unknown", "internal"):
            return OutcomeUnknown(problem["code"], problem["detail"])
        if "code" in problem:
            return refusal(status, problem["code"], problem["detail"])
    detail = f"something other than steadypack answered {status}: {response.text:.200}"
    if response.is_server_error:
        # A proxy may have passed the request on before it gave up.
        return OutcomeUnknown("outcome_unknown", detail)
    kind = Unavailable if status == httpx.codes.TOO_MANY_REQUESTS else Error
    return kind("unexpected_answer", detail)


def _media_type(response: httpx.Response) -> str:
    content_type: str = response.headers.get("Content-Type", "")
    return content_type.partition(";")[0]
