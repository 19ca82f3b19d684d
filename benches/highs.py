"""A knapsack with rules as a model for HiGHS. Needs `pip install highspy`."""

import time
from collections import defaultdict
from dataclasses import dataclass

import highspy
from streams import Line, declared_for


def build_model(start: Line, items: list[Line]) -> highspy.Highs:
    """A column for each item, and a row for the capacity, each name and each requirement."""
    limits = {"capacity": start["capacity"], **start.get("limits", {})}
    minimums = start.get("minimums", {})
    columns = {item["id"]: column for column, item in enumerate(items)}
    # A minimum that is no pattern binds even if no item uses it.
    rows: dict[str, dict[int, float]] = defaultdict(dict)
    rows.update({name: {} for name in minimums if not name.endswith("/*")})
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    for column, item in enumerate(items):
        model.addBinary(obj=-item["value"])
        for name, amount in {
            "capacity": item["weight"],
            **item.get("uses", {}),
        }.items():
            rows[name][column] = amount
    for name, row in rows.items():
        least = declared_for(name, minimums, 0)
        most = declared_for(name, limits, highspy.kHighsInf)
        model.addRow(least, most, len(row), list(row), list(row.values()))
    for column, item in enumerate(items):
        for required in set(item.get("requires", [])) - {item["id"]}:
            if required in columns:
                model.addRow(-1, 0, 2, [column, columns[required]], [1, -1])
            else:
                model.changeColBounds(column, 0, 0)
    return model


@dataclass
class Answer:
    """`ids` is None if HiGHS found no selection. It is proven if HiGHS did not run out of time."""

    ids: set[str] | None
    seconds: float
    is_proven: bool


def solve(start: Line, items: list[Line], gap: float, limit: float) -> Answer:
    """Solves on one thread. Building the model is not timed, and no solve counts for over `limit`."""
    model = build_model(start, items)
    model.setOptionValue("threads", 1)
    model.setOptionValue("mip_rel_gap", gap)
    model.setOptionValue("time_limit", limit)
    began = time.perf_counter()
    model.run()
    seconds = min(time.perf_counter() - began, limit)
    is_proven = model.getModelStatus() != highspy.HighsModelStatus.kTimeLimit
    if model.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return Answer(None, seconds, is_proven)
    taken = zip(items, model.getSolution().col_value, strict=True)
    return Answer(
        {item["id"] for item, share in taken if share > 0.5}, seconds, is_proven
    )
