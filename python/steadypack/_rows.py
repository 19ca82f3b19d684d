"""Reads the rows of a `load`: mappings, or a pandas or polars data frame.

Neither library is imported. A frame is known by what it can do.
"""

import re
import struct
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any, Protocol, TypeGuard, cast

from ._answers import Measure
from ._errors import invalid

Row = Mapping[str, Any]

_OPTIONAL = ("pinned", "excluded", "meta", "uses", "eviction_cost", "ttl", "expires_at")
_FLAGS = {"true": True, "false": False}


class Frame(Protocol):
    """A pandas or polars `DataFrame`."""

    @property
    def columns(self) -> Any: ...

    @property
    def dtypes(self) -> Any: ...

    def __getitem__(self, column: Any, /) -> Any: ...


@dataclass(slots=True)
class Entry:
    """A row as an operation, but for the cells that the measures read in its `meta`."""

    fields: dict[str, Any]
    cells: dict[str, Any]
    """The measured columns that the row has. A blank one is `None`."""
    lacking: list[str]
    """Those that it has neither as a column nor in its own `meta`."""

    @property
    def needs_live_meta(self) -> bool:
        return bool(self.cells if self._keeps_meta() else self.lacking)

    def operation(self, live_meta: Callable[[Any], Any]) -> dict[str, Any]:
        """`live_meta` gives an id's `meta`, or `None`."""
        if not self.cells and not self.needs_live_meta:
            return self.fields
        id = self.fields["id"]
        live = live_meta(id) if self.needs_live_meta else None
        meta = live if self._keeps_meta() else self.fields.get("meta")
        kept = live if isinstance(live, Mapping) else {}
        cells = {name: kept[name] for name in self.lacking if name in kept} | self.cells
        given = {name: cell for name, cell in cells.items() if cell is not None}
        if isinstance(meta, Mapping):
            others = {name: cell for name, cell in meta.items() if name not in cells}
            meta = others | given
        elif given and meta is not None:
            raise invalid(
                f"the meta of {id!r} is no mapping, so it cannot hold {list(given)}"
            )
        elif given:
            meta = given
        # A patch that leaves `meta` alone cannot undo another client's edit of it.
        if self._keeps_meta() and meta == live:
            return self.fields
        return {**self.fields, "meta": meta}

    def _keeps_meta(self) -> bool:
        return self.fields["op"] == "patch" and "meta" not in self.fields


@dataclass
class Load:
    rows: Iterable[Row] | Frame
    keys: Mapping[str, str]
    """Where the id, the weight and the value are."""
    requires: str | None
    merge: bool

    def has_other_columns(self) -> bool:
        """Whether the rows hold anything but fields under their own names."""
        names: Iterable[str]
        if _is_frame(self.rows):
            index = getattr(self.rows, "index", None)
            names = [*self.rows.columns, *filter(None, getattr(index, "names", ()))]
        else:
            self.rows = list(cast(Iterable[Row], self.rows))
            names = (name for row in self.rows for name in row)
        return not {*self.keys, *_OPTIONAL, "requires"}.issuperset(names)

    def entries(self, measures: Mapping[str, Measure]) -> Iterator[Entry]:
        read = (
            name
            for measure in measures.values()
            for name in (measure.get("by"), measure.get("sum"))
        )
        measured = sorted({name for name in read if name is not None})
        # A merge may lack a weight or a value, but a key that the caller names must be there.
        needed = [
            key
            for field, key in self.keys.items()
            if not self.merge or field == "id" or key != field
        ]
        needed += [] if self.requires is None else [self.requires]
        rows = self.rows
        if _is_frame(rows):
            others = [*self.keys.values(), *_OPTIONAL, "requires", *measured]
            rows = _rows_of(rows, needed, others)
        for index, row in enumerate(cast(Iterable[Row], rows)):
            try:
                fields = self._fields_of(row, needed)
            except KeyError as key:
                detail = f"rows[{index}] has no {key}; its keys are {list(row)}"
                raise invalid(detail) from None
            cells = {name: _cell_of(row[name]) for name in measured if name in row}
            meta = fields.get("meta")
            stated = meta if isinstance(meta, Mapping) else ()
            lacking = [
                name for name in measured if name not in cells and name not in stated
            ]
            yield Entry(fields, cells, lacking)

    def _fields_of(self, row: Row, needed: list[str]) -> dict[str, Any]:
        fields = {
            field: row[key]
            for field, key in self.keys.items()
            if key in needed or key in row
        }
        fields |= {"op": "patch", "create": True} if self.merge else {"op": "put"}
        for field in _OPTIONAL:
            if field not in row:
                continue
            if not _is_blank(row[field]):
                fields[field] = _field_of(field, row[field])
            elif self.merge and not _has_expiry_instead(field, row):
                fields[field] = None
        if self.requires is not None:
            fields["requires"] = _ids_in(row[self.requires])
        # A column of this name may hold prose, so text is read only when asked for.
        elif "requires" in row and _is_list(row["requires"]):
            fields["requires"] = row["requires"]
        return fields


def _is_frame(rows: object) -> TypeGuard[Frame]:
    if hasattr(type(rows), "dtypes") and not hasattr(rows, "shape"):
        raise invalid("a lazy frame has no rows yet; call its collect() first")
    return hasattr(type(rows), "dtypes")


def _has_expiry_instead(field: str, row: Row) -> bool:
    """`ttl` and `expires_at` are one field, and a patch takes only one of them."""
    if field == "ttl":
        return "expires_at" in row
    return field == "expires_at" and not _is_blank(row.get("ttl"))


def _cell_of(cell: Any) -> Any:
    """A measured cell as JSON."""
    cell = native(cell)
    if _is_blank(cell):
        return None
    if _is_list(cell):
        return [_cell_of(part) for part in cell]
    # pandas turns a column of integers into floats if it has blanks, and group 3 is not 3.0.
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53:
        return int(cell)
    return cell if isinstance(cell, str | int | float) else str(cell)


def native(value: Any) -> Any:
    """One of numpy's booleans or numbers as Python's own, which JSON can hold."""
    is_scalar = type(value).__module__ == "numpy" and getattr(value, "ndim", None) == 0
    return value.item() if is_scalar else value


def _is_blank(cell: object) -> bool:
    """A CSV file has empty text for no value, and a frame has NaN, NA, NaT or `None`."""
    if isinstance(cell, str):
        return not cell
    if isinstance(cell, Real | Decimal):
        return str(cell).lower() == "nan"
    return cell is None or type(cell).__name__ in ("NAType", "NaTType")


def _is_list(cell: object) -> bool:
    return isinstance(cell, Iterable) and not isinstance(cell, str | bytes | Mapping)


def _field_of(field: str, cell: Any) -> Any:
    if field in ("pinned", "excluded") and isinstance(cell, str):
        return _FLAGS.get(cell.lower(), cell)
    if field in ("pinned", "excluded") and isinstance(cell, Real) and cell in (0, 1):
        return bool(cell)
    if field == "uses" and isinstance(cell, Mapping):
        # A column of structs gives every row every name.
        return {name: amount for name, amount in cell.items() if not _is_blank(amount)}
    return cell


def _ids_in(cell: Any) -> Any:
    if _is_blank(cell):
        return None
    if isinstance(cell, str):
        return [id for part in re.split("[;,]", cell) if (id := part.strip())]
    # pandas turns a column of integers into floats if it has blanks. Past 2^53 that
    # may have changed the id, so such a float is left to be refused.
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53:
        return [int(cell)]
    return cell if _is_list(cell) else [cell]


def _rows_of(frame: Frame, needed: list[str], others: list[str]) -> Iterator[Row]:
    """Only the columns that matter are read, each with its own type."""
    names = list(frame.columns)
    index = getattr(frame, "index", None)
    columns = {}
    for name in dict.fromkeys([*needed, *others]):
        if names.count(name) > 1:
            raise invalid(f"the frame has more than one column {name!r}")
        if name in names:
            columns[name] = _cells_of(frame[name])
        elif index is not None and name in index.names:
            columns[name] = _cells_of(index.get_level_values(name))
        elif name in needed:
            raise invalid(f"the frame has no {name!r}; its columns are {names}")
    for cells in zip(*columns.values(), strict=True):
        yield dict(zip(columns, cells, strict=True))


def _cells_of(column: Any) -> list[Any]:
    cells: list[Any] = column.to_list()
    if str(column.dtype).lower() in ("float32", "float[pyarrow]"):
        return [cell if _is_blank(cell) else _as_printed(cell) for cell in cells]
    return cells


def _as_printed(single: float) -> float:
    """A 32-bit 0.1 widens to 0.10000000149…. This gives the 0.1 that its frame shows."""
    bits = struct.pack("f", single)
    for digits in range(6, 10):
        short = float(f"{single:.{digits}g}")
        if struct.pack("f", short) == bits:
            return short
    return single
