"""Requests to a server, and when it is safe to send one again.

A try that fails either changed nothing, or leaves that in doubt. The first kind is
always sent again, and the second only if making it twice does no harm. That holds for
every write to a knapsack, because each has an `Idempotency-Key`.

Nothing here waits or touches a socket. A call is a generator of `Steps`, which `Client`
and `AsyncClient` each carry out in their own way.
"""

import random
import time
from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import httpx

from . import _wire
from ._errors import Error, OutcomeUnknown, Unavailable, invalid, refusal

T = TypeVar("T")
Steps = Generator[httpx.Request | float, Any, T]
"""Yields requests to send, and seconds to sleep. It is sent each response, or thrown the
failure, and returns the call's result."""

# These come before any of the request is sent.
_NEVER_SENT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout)


class Connection(ABC):
    def __init__(self, retries: int) -> None:
        self.retries = retries
        self.is_closed = False
        # For how many seconds the server keeps a key. One before 0.3.0 keeps none.
        self.key_lifetime = 0

    @property
    @abstractmethod
    def http(self) -> httpx.Client | httpx.AsyncClient: ...

    def read(self, path: str, **query: object) -> Steps[Any]:
        request = self.http.build_request("GET", path, params=_wire.query(query))
        answer, _ = yield from self.send(request, is_harmless=True)
        return answer

    def send(
        self,
        request: httpx.Request,
        *,
        is_harmless: bool = False,
        repeatable_for: float = 0,
    ) -> Steps[tuple[Any, bool]]:
        """The answer, and whether an earlier try may have got through.

        A harmless request changes nothing. Any other changes nothing the second time
        if that is within `repeatable_for` seconds.
        """
        doubt: OutcomeUnknown | None = None
        failures, deadline = 0, time.monotonic() + repeatable_for
        while True:
            try:
                with failures_as_errors():
                    response = yield request
                self._note_key_lifetime(response)
                return _answer(response), doubt is not None
            except Error as error:
                if isinstance(error, OutcomeUnknown) and not is_harmless:
                    doubt = error
                is_passing = isinstance(error, Unavailable | OutcomeUnknown)
                is_safe = doubt is None or time.monotonic() < deadline
                if is_passing and is_safe and failures < self.retries:
                    yield pause_after(failures)
                    failures += 1
                elif doubt is not None and doubt is not error:
                    # Whatever stopped this try, an earlier one may have been made.
                    raise doubt from error
                elif is_harmless and isinstance(error, OutcomeUnknown):
                    raise Unavailable("unreachable", error.detail) from error
                else:
                    raise

    def _note_key_lifetime(self, response: httpx.Response) -> None:
        lifetime = response.headers.get("Idempotency-Key-Lifetime", "")
        if lifetime.isdecimal():
            self.key_lifetime = int(lifetime)
        elif response.is_success:
            self.key_lifetime = 0


def http_options(
    url: str, token: str | None, timeout: float | None, others: dict[str, Any]
) -> dict[str, Any]:
    """The arguments of either of httpx's clients."""
    if not url.startswith(("http://", "https://")):
        raise invalid("the URL must start with http:// or https://")
    headers = httpx.Headers(others.get("headers"))
    if token:
        headers["Authorization"] = f"Bearer {token}"
    return {"base_url": url, "timeout": timeout, **others, "headers": headers}


def pause_after(failures: int) -> float:
    """Longer after each failure, and not in step with other clients."""
    return 0.25 * 2.0 ** min(failures, 4) * random.uniform(0.75, 1.25)


@contextmanager
def failures_as_errors() -> Iterator[None]:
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
    raise error_of(response)


def error_of(response: httpx.Response) -> Error:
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
