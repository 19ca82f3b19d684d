"""Exceptions, with the codes of the HTTP API."""


class Error(Exception):
    """A call that was refused or failed. Only an `OutcomeUnknown` may have changed anything.

    Programs should go by `code`, such as "unknown_item". `detail` is for people.
    """

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(code, detail)
        self.code = code
        self.detail = detail

    def __str__(self) -> str:
        return f"{self.detail} ({self.code})"


class InvalidInput(Error, ValueError):
    """An argument is wrong, or too large."""


class NotFound(Error, LookupError):
    """There is no such item or knapsack."""


class Conflict(Error):
    """The knapsack's state rules out the write, or it is no longer at `if_match`."""


class Unavailable(Error):
    """The server is busy or out of reach, and retries did not help. Try again later."""


class OutcomeUnknown(Error):
    """A write was sent and its answer is lost. It was made whole or not at all."""


_BY_STATUS: dict[int, type[Error]] = {
    **dict.fromkeys([400, 413, 422], InvalidInput),
    404: NotFound,
    **dict.fromkeys([409, 412], Conflict),
    **dict.fromkeys([408, 429, 503], Unavailable),
}


def refusal(status: int, code: str, detail: str) -> Error:
    """The exception for an error of the HTTP API, or for its like from the engine."""
    return _BY_STATUS.get(status, Error)(code, detail)


def invalid(detail: str) -> InvalidInput:
    return InvalidInput("invalid_field", detail)
