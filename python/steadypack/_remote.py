"""A knapsack on a server."""

import logging
import uuid
from collections.abc import Generator, Iterable, Iterator
from dataclasses import replace

from . import _wire
from ._answers import Change, Config, Item, Solution, Usage
from ._base import BaseKnapsack, Fields, Id, Terms
from ._connection import Connection, pause
from ._engine import item_id
from ._errors import Error, NotFound, OutcomeUnknown, Unavailable

_log = logging.getLogger("steadypack")


class RemoteKnapsack(BaseKnapsack):
    """A knapsack on a server, from `Client.knapsack`. It also has expiry and a feed."""

    def __init__(self, connection: Connection, name: str) -> None:
        self.name = name
        self._connection = connection
        self._path = path_of(name)

    def __repr__(self) -> str:
        return f"<RemoteKnapsack {self.name!r}>"

    def follow(self, cursor: str | None = None) -> Generator[Solution | Change]:
        """Every change after `cursor`, whoever made it, in order and without end.

        It reconnects by itself, and misses and repeats nothing. Without a cursor, or
        whenever the server no longer has the history, it yields a whole `Solution`
        and goes on from there. Replace your copy of the selection with that.
        """
        failures = 0
        while not self._connection.pool.is_closed:
            try:
                if cursor is None:
                    solution = self.solution()
                    cursor = solution.cursor
                    yield solution
                for line in self._connection.lines(
                    f"{self._path}/changes", cursor=str(cursor)
                ):
                    if line == b"event: problem":
                        cursor = None
                        break
                    failures = 0
                    if line.startswith(b"data:"):
                        change = _wire.change(_wire.decode(line.removeprefix(b"data:")))
                        cursor = change.cursor
                        yield change
            except Error as error:
                if error.code == "history_gone":
                    cursor = None
                elif not self._may_pass(error, failures):
                    raise
                _log.warning("the feed of %s will reconnect: %s", self.name, error)
            pause(failures)
            failures += 1

    def _may_pass(self, error: Error, failures: int) -> bool:
        if error.code == "unknown_knapsack":
            # It may be about to be made anew.
            return failures < self._connection.retries
        return isinstance(error, Unavailable | OutcomeUnknown)

    def solution(self) -> Solution:
        return _wire.solution(self._read("/solution"))

    def get(self, id: Id) -> Item | None:
        try:
            return _wire.item(self._read(_item_route(id)))
        except NotFound as error:
            if error.code != "unknown_item":
                raise
            return None

    def items(self, *, selected: bool | None = None) -> Iterator[Item]:
        return map(_wire.item, self._pages("items", selected=selected))

    def limits(self) -> dict[str, Usage]:
        return {row["name"]: _wire.usage(row) for row in self._pages("limits")}

    def config(self) -> Config:
        return _wire.config(self._read("/config"))

    def revision(self) -> int:
        return int(self._read("/solution", items=False)["revision"])

    def __len__(self) -> int:
        return int(self._read("/stats")["items"])

    def _read(self, route: str, **query: object) -> Fields:
        answer: Fields = self._connection.read(self._path + route, **query)
        return answer

    def _pages(self, listing: str, **query: object) -> Iterator[Fields]:
        after = None
        while True:
            page = self._read(f"/{listing}", after=after, **query)
            yield from page[listing]
            if (after := page["next"]) is None:
                return

    def _edit(self, operation: Fields, terms: Terms) -> Change:
        body = _wire.plain(operation)
        method, id = body.pop("op").upper(), body.pop("id")
        if method == "DELETE" and body.pop("if_present"):
            # Only a batch can say so, and its answer is about no one item.
            return replace(self._batch([operation], terms), id=id, selected=False)
        query = {"create": body.pop("create")} if method == "PATCH" else {}
        return self._write(method, _item_route(id), body, terms, **query)

    def _batch(self, operations: Iterable[Fields], terms: Terms) -> Change:
        ops = [_wire.plain(operation) for operation in operations]
        return self._write("POST", "/batch", {"ops": ops}, terms)

    def _configure(self, settings: Fields, terms: Terms) -> Change:
        return self._write("PATCH", "/config", _wire.plain(settings), terms)

    def _rebalance(self, max_changes: int, terms: Terms) -> Change:
        return self._write("POST", "/rebalance", None, terms, max_changes=max_changes)

    def _optimize(self, terms: Terms) -> Change:
        return self._write("POST", "/optimize", None, terms)

    def _write(
        self, method: str, route: str, body: Fields | None, terms: Terms, **query: int
    ) -> Change:
        dry_run, if_match = terms
        headers = {} if dry_run else {"Idempotency-Key": str(uuid.uuid4())}
        if if_match is not None:
            headers["If-Match"] = f'"{if_match}"'
        request = self._connection.http.build_request(
            method,
            self._path + route,
            params={**query, "dry_run": dry_run},
            headers=headers,
            content=None if body is None else _wire.encode(body),
        )
        # Half of a key's life is left for the last try to arrive in.
        answer, resent = self._connection.send(
            request,
            is_harmless=dry_run,
            repeatable_for=self._connection.key_lifetime / 2,
        )
        return _wire.change(answer, resent=resent)


def path_of(name: str) -> str:
    return f"/knapsacks/{_wire.segment(name)}"


def _item_route(id: Id) -> str:
    return f"/items/{_wire.segment(item_id(id))}"
