"""Each call of either client, as the steps that make it."""

import math
import uuid
import warnings
from collections.abc import Iterable
from dataclasses import replace

from . import _wire
from ._answers import Change, Config, Item, Measure, Solution, Usage
from ._base import Amount, Fields, Id, Terms
from ._connection import Connection, Steps
from ._engine import item_id
from ._errors import Conflict, NotFound
from ._rows import Load


def names(connection: Connection) -> Steps[list[str]]:
    listing = yield from connection.read("/knapsacks")
    return [knapsack["name"] for knapsack in listing["knapsacks"]]


class Calls:
    """The calls on one knapsack."""

    def __init__(self, connection: Connection, name: str) -> None:
        self.connection = connection
        self.name = name
        self.path = f"/knapsacks/{_wire.segment(name)}"
        self._has_seen_measures = False

    def open(self, settings: Fields) -> Steps[None]:
        if not settings:
            yield from self._measures()
            return
        body = _wire.encode(_wire.plain(settings))
        request = self.connection.http.build_request("PUT", self.path, content=body)
        try:
            yield from self.connection.send(request, repeatable_for=math.inf)
            self._has_seen_measures = bool(settings.get("measures"))
        except Conflict as error:
            if error.code != "knapsack_exists":
                raise
            message = f"{self.name} exists and keeps its other settings; configure() changes them"
            # Past the runner of these steps and the client's `knapsack`, to its caller.
            warnings.warn(message, stacklevel=4)
            yield from self._measures()

    def _measures(self) -> Steps[dict[str, Measure]]:
        overview = yield from self.connection.read(self.path, limits=False)
        measures: dict[str, Measure] = overview["config"].get("measures", {})
        self._has_seen_measures = bool(measures)
        return measures

    def remove(self) -> Steps[None]:
        request = self.connection.http.build_request("DELETE", self.path)
        yield from self.connection.send(request)

    def solution(self) -> Steps[Solution]:
        return _wire.solution((yield from self._read("/solution")))

    def get(self, id: Id) -> Steps[Item | None]:
        try:
            return _wire.item((yield from self._read(_item_route(id))))
        except NotFound as error:
            if error.code != "unknown_item":
                raise
            return None

    def items(
        self, selected: bool | None, after: str | None
    ) -> Steps[tuple[list[Item], str | None]]:
        """A page, and what to give as `after` for the next, if there is one."""
        page = yield from self._read("/items", selected=selected, after=after)
        return [_wire.item(row) for row in page["items"]], page["next"]

    def limits(self) -> Steps[dict[str, Usage]]:
        rows = yield from self._read_all("limits")
        return {row["name"]: _wire.usage(row) for row in rows}

    def config(self) -> Steps[Config]:
        return _wire.config((yield from self._read("/config")))

    def revision(self) -> Steps[int]:
        totals = yield from self._read("/solution", items=False)
        return int(totals["revision"])

    def count(self) -> Steps[int]:
        stats = yield from self._read("/stats")
        return int(stats["items"])

    def _read(self, route: str, **query: object) -> Steps[Fields]:
        return self.connection.read(self.path + route, **query)

    def _read_all(self, listing: str) -> Steps[list[Fields]]:
        rows, after = [], None
        while True:
            page = yield from self._read(f"/{listing}", after=after)
            rows += page[listing]
            if (after := page["next"]) is None:
                return rows

    def edit(self, operation: Fields, terms: Terms) -> Steps[Change]:
        body = _wire.plain(operation)
        method, id = body.pop("op").upper(), body.pop("id")
        if method == "DELETE" and body.pop("if_present"):
            # Only a batch can say so, and its answer is about no one item.
            change = yield from self.batch([operation], terms)
            return replace(change, id=id, selected=False)
        query = {name: body.pop(name, None) for name in ("create", "if_selected")}
        return (yield from self._write(method, _item_route(id), body, terms, **query))

    def batch(self, operations: Iterable[Fields], terms: Terms) -> Steps[Change]:
        ops = [_wire.plain(operation) for operation in operations]
        return self._write("POST", "/batch", {"ops": ops}, terms)

    def load(self, load: Load, terms: Terms) -> Steps[Change]:
        # Rows of nothing but fields, for a knapsack without measures, take one request.
        may_be_measured = self._has_seen_measures or load.has_other_columns()
        measures = (yield from self._measures()) if may_be_measured else {}
        entries, live = list(load.entries(measures)), {}
        if any(entry.needs_live_meta for entry in entries):
            items = yield from self._read_all("items")
            live = {item["id"]: item.get("meta") for item in items}
        operations = (
            entry.operation(lambda id: _wire.meta(live.get(item_id(id))))
            for entry in entries
        )
        return (yield from self.batch(operations, terms))

    def configure(self, settings: Fields, terms: Terms) -> Steps[Change]:
        self._has_seen_measures |= bool(settings.get("measures"))
        return self._write("PATCH", "/config", _wire.plain(settings), terms)

    def rebalance(self, max_changes: int, terms: Terms) -> Steps[Change]:
        return self._write("POST", "/rebalance", None, terms, max_changes=max_changes)

    def optimize(
        self, gap: Amount | None, max_evictions: int | None, terms: Terms
    ) -> Steps[Change]:
        return self._write(
            "POST", "/optimize", None, terms, gap=gap, max_evictions=max_evictions
        )

    def _write(
        self,
        method: str,
        route: str,
        body: Fields | None,
        terms: Terms,
        **query: object,
    ) -> Steps[Change]:
        dry_run, if_match = terms
        headers = {} if dry_run else {"Idempotency-Key": str(uuid.uuid4())}
        if if_match is not None:
            headers["If-Match"] = f'"{if_match}"'
        request = self.connection.http.build_request(
            method,
            self.path + route,
            params=_wire.query({**query, "dry_run": dry_run}),
            headers=headers,
            content=None if body is None else _wire.encode(body),
        )
        # Half of a key's life is left for the last try to arrive in.
        answer, resent = yield from self.connection.send(
            request,
            is_harmless=dry_run,
            repeatable_for=self.connection.key_lifetime / 2,
        )
        return _wire.change(answer, resent=resent)


def _item_route(id: Id) -> str:
    return f"/items/{_wire.segment(item_id(id))}"
