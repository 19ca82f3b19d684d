"""Reads the rows of a `load`: mappings, or a pandas or polars data frame.

Neither library is imported. A frame is known by what it can do.
"""

import re
import struct
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any, Protocol, cast

from ._errors import invalid

Row = Mapping[str, Any]

_OPTIONAL = ("pinned", "meta", "uses", "eviction_cost", "ttl", "expires_at")
_FLAGS = {"true": True, "false": False}


class Frame(Protocol):
    """A pandas or polars `DataFrame`."""

    @property
    def columns(self) -> Any: ...

    @property
    def dtypes(self) -> Any: ...

    def __getitem__(self, column: Any, /) -> Any: ...


def puts(
    rows: Iterable[Row] | Frame, keys: Mapping[str, str], requires: str | None
) -> Iterator[dict[str, Any]]:
    """A put for each row. `keys` says where its id, weight and value are."""
    needed = [*keys.values()] if requires is None else [*keys.values(), requires]
    if hasattr(type(rows), "dtypes"):
        rows = _rows_of(cast(Frame, rows), needed)
    for index, row in enumerate(cast(Iterable[Row], rows)):
        try:
            put = {field: row[key] for field, key in keys.items()}
            if requires is not None:
                put["requires"] = _ids_in(row[requires])
        except KeyError as key:
            detail = f"rows[{index}] has no {key}; its keys are {list(row)}"
            raise invalid(detail) from None
        put["op"] = "put"
        for field in _OPTIONAL:
            if field in row and not _is_blank(row[field]):
                put[field] = _field_of(field, row[field])
        # A column of this name may hold prose, so text is read only when asked for.
        if requires is None and "requires" in row and _is_list(row["requires"]):
            put["requires"] = row["requires"]
        yield put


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
    if field == "pinned" and isinstance(cell, str):
        return _FLAGS.get(cell.lower(), cell)
    if field == "pinned" and isinstance(cell, Real) and cell in (0, 1):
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


def _rows_of(frame: Frame, needed: list[str]) -> Iterator[Row]:
    """Only the columns that matter are read, each with its own type."""
    if not hasattr(frame, "shape"):
        raise invalid("a lazy frame has no rows yet; call its collect() first")
    names = list(frame.columns)
    index = getattr(frame, "index", None)
    columns = {}
    for name in [*needed, *_OPTIONAL, "requires"]:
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
