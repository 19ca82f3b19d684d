#!/usr/bin/env python3
"""Seeded problems with rules, of the kinds and sizes that people bring to `steadypack plan`.

To keep them, name a folder:

    benches/problems.py FOLDER [--seeds 2]
    steadypack plan FOLDER/town-80-0.json
"""

import argparse
import json
import random
from collections.abc import Callable, Iterator
from pathlib import Path

from streams import Line, new_item


def total(items: list[Line], name: str) -> int:
    return sum(item["uses"].get(name, 0) for item in items)


def total_weight(items: list[Line]) -> int:
    return sum(item["weight"] for item in items)


def town(rng: random.Random, size: int) -> Line:
    """Each district is due most of an even share, and no theme may take over a quarter."""
    districts, items = max(5, size // 15), []
    for serial in range(size):
        cost = 500 * round(rng.lognormvariate(4.8, 0.8) + 1)
        votes = round(cost**0.5 * rng.lognormvariate(0, 0.6))
        uses = {f"district/{serial % districts}": cost}
        uses[f"theme/{rng.randrange(6)}"] = cost
        items.append(new_item(f"p{serial}", cost, votes, uses=uses))
    budget = total_weight(items) * 3 // 10
    return {
        "capacity": budget,
        "limits": {"theme/*": budget // 4},
        "minimums": {"district/*": budget * 85 // 100 // districts},
        "items": items,
    }


def lineup(rng: random.Random, size: int) -> Line:
    """Eight places under a salary cap. A player can take several, and a club gives three at most."""
    places = {"guard": 2, "wing": 2, "centre": 1, "back": 1, "front": 1, "any": 1}
    open_to = [["guard", "back"], ["wing", "front"], ["centre"]]
    items = []
    for player in range(size):
        salary = 100 * rng.randint(30, 115)
        points = round(salary * rng.gauss(0.48, 0.05))
        club = f"club/{rng.randrange(12)}"
        for place in [*rng.choice(open_to), "any"]:
            uses = {f"place/{place}": 1, f"player/{player}": 1, club: 1}
            items.append(new_item(f"p{player}.{place}", salary, points, uses=uses))
    filled = {f"place/{place}": count for place, count in places.items()}
    limits = {**filled, "player/*": 1, "club/*": 3}
    return {"capacity": 50_000, "limits": limits, "minimums": filled, "items": items}


def capital(rng: random.Random, size: int) -> Line:
    """Projects spend over several years and need staff. Some share a site, or need another."""
    items: list[Line] = []
    for serial in range(size):
        first = rng.randrange(2)
        years = range(first, first + rng.randint(1, 4))
        uses = {f"year/{year}": rng.randint(100, 700) for year in years}
        cost = sum(uses.values())
        uses |= {"staff": rng.randint(1, 10), f"division/{serial % 5}": cost}
        if serial < size // 5:
            uses[f"site/{serial // 3}"] = 1
        needs = [rng.choice(items)["id"]] if items and rng.random() < 0.15 else []
        value = round(cost * rng.uniform(0.3, 1))
        items.append(new_item(f"p{serial}", cost, value, uses=uses, requires=needs))
    shared = ["staff", *(f"year/{year}" for year in range(5))]
    limits = {name: total(items, name) * 2 // 5 for name in shared}
    budget = total_weight(items) * 2 // 5
    return {
        "capacity": budget,
        "limits": {**limits, "site/*": 1},
        "minimums": {"division/*": budget // 7},
        "items": items,
    }


def roadmap(rng: random.Random, size: int) -> Line:
    """A feature takes two of four teams for one of four quarters, and is worth less if it is late."""
    items = []
    for feature in range(size):
        weeks = {team: rng.randint(2, 13) for team in rng.sample(range(4), 2)}
        value, work = 10 * rng.randint(20, 100), sum(weeks.values())
        for quarter in range(4):
            uses = {f"team/{team}.{quarter}": amount for team, amount in weeks.items()}
            uses[f"feature/{feature}"] = 1
            worth = round(value * (1 - quarter / 10))
            items.append(new_item(f"f{feature}.{quarter}", work, worth, uses=uses))
    limits = {"feature/*": 1, "team/*": max(13, size // 2)}
    return {"capacity": total_weight(items) // 4, "limits": limits, "items": items}


def reserve(rng: random.Random, size: int) -> Line:
    """Land for conservation, which must hold a share of the range of each of twenty species."""
    items = []
    for site in range(size):
        present = [kind for kind in range(20) if rng.random() < 0.3 * 0.92**kind]
        uses = {f"species/{kind}": rng.randint(1, 20) for kind in present}
        cost, value = rng.randint(10, 100), rng.randint(10, 100)
        items.append(new_item(f"s{site}", cost, value, uses=uses))
    names = [f"species/{kind}" for kind in range(20)]
    minimums = {name: total(items, name) * 3 // 10 for name in names}
    return {"capacity": total_weight(items) // 6, "minimums": minimums, "items": items}


def panel(rng: random.Random, size: int) -> Line:
    """One volunteer in eight gets a seat. The panel mirrors the people, which the volunteers do not."""
    seats, traits = size // 8, {"sex": 2, "age": 4, "region": 5, "school": 3, "view": 3}
    items = []
    for volunteer in range(size):
        uses = {"seats": 1}
        for trait, kinds in traits.items():
            (kind,) = rng.choices(range(kinds), range(2, kinds + 2))
            uses[f"{trait}/{kind}"] = 1
        items.append(new_item(f"v{volunteer}", 1, rng.randint(1, 1000), uses=uses))
    limits, minimums = {"seats": seats}, {"seats": seats}
    for trait, kinds in traits.items():
        limits[f"{trait}/*"] = -(-seats // kinds)
        minimums[f"{trait}/*"] = seats // kinds
    return {"capacity": seats, "limits": limits, "minimums": minimums, "items": items}


def basket(rng: random.Random, size: int) -> Line:
    """Foods with enough of six nutrients and not too much of three, rated from 1 to 9."""
    items = []
    for food in range(size):
        held = [kind for kind in range(9) if rng.random() < 0.7]
        uses = {f"nutrient/{kind}": 1 + int(rng.expovariate(1 / 45)) for kind in held}
        price, rating = rng.randint(100, 800), rng.randint(1, 9)
        items.append(new_item(f"g{food}", price, rating, uses=uses))
    return {
        "capacity": 9000,
        "limits": {f"nutrient/{kind}": 450 for kind in range(6, 9)},
        "minimums": {f"nutrient/{kind}": 750 for kind in range(6)},
        "items": items,
    }


def sprint(rng: random.Random, size: int) -> Line:
    """Any of three people can take a ticket, each at their own speed. Nobody is to be idle."""
    people, items = size // 10, []
    for ticket in range(size):
        hours, points = rng.randint(2, 22), rng.choice((1, 2, 3, 5, 8, 13))
        for person in rng.sample(range(people), 3):
            own = round(hours * rng.uniform(0.8, 1.3))
            uses = {f"ticket/{ticket}": 1, f"person/{person}": own}
            items.append(new_item(f"t{ticket}.{person}", own, points, uses=uses))
    return {
        "capacity": 60 * people,
        "limits": {"ticket/*": 1, "person/*": 60},
        "minimums": {"person/*": 30},
        "items": items,
    }


def rota(rng: random.Random, size: int) -> Line:
    """Three shifts a day for a week. Everyone works four or five of them, and one a day at most."""
    items = []
    for person in range(size):
        for shift in range(21):
            uses = {f"shift/{shift}": 1, f"person/{person}": 1}
            uses[f"day/{person}.{shift // 3}"] = 1
            if rng.random() < 0.65:
                items.append(
                    new_item(f"w{person}.{shift}", 1, rng.randint(1, 10), uses=uses)
                )
    staff = size * 3 // 14
    return {
        "capacity": 21 * staff,
        "limits": {"shift/*": staff, "day/*": 1, "person/*": 5},
        "minimums": {"shift/*": staff, "person/*": 4},
        "items": items,
    }


def gangs(rng: random.Random, size: int) -> Line:
    """The pods of a job run together or not at all. Each team has a floor and a quota of GPUs."""
    items = []
    for job in range(size):
        pods, gpus = rng.choice((1, 2, 4, 4)), rng.choice((1, 2, 4))
        uses = {"gpu": gpus, "cpu": gpus * rng.choice((4, 8, 12))}
        uses[f"team/{job % 8}"] = gpus
        memory, value = gpus * rng.choice((16, 32, 64)), gpus * rng.randint(5, 20)
        for pod in range(pods):
            needs = [f"j{job}.{(pod + 1) % pods}"]
            items.append(
                new_item(f"j{job}.{pod}", memory, value, uses=uses, requires=needs)
            )
    return {
        "capacity": 100 * size,
        "limits": {"gpu": 3 * size, "cpu": 22 * size, "team/*": size * 3 // 5},
        "minimums": {"team/*": size // 4},
        "items": items,
    }


def exam(rng: random.Random, size: int) -> Line:
    """Forty questions that nearly fill an hour, by topic and level. Some give each other away."""
    items = []
    for question in range(size):
        seconds = rng.randint(40, 180)
        uses = {"seconds": seconds, f"topic/{rng.randrange(8)}": 1}
        uses |= {f"level/{rng.randrange(4)}": 1, f"pair/{question // 2}": 1}
        items.append(new_item(f"q{question}", seconds, rng.randint(1, 1000), uses=uses))
    counts = {"topic/*": 5, "level/*": 10}
    return {
        "capacity": 3600,
        "limits": {**counts, "pair/*": 1},
        "minimums": {**counts, "seconds": 3500},
        "items": items,
    }


def release(rng: random.Random, size: int) -> Line:
    """Customers pay only if they get all their features. A feature may build on an earlier one."""
    features: list[Line] = []
    for serial in range(size * 3 // 2):
        earlier = rng.sample(features, 1) if features and rng.random() < 0.4 else []
        needs = [feature["id"] for feature in earlier]
        features.append(new_item(f"f{serial}", rng.randint(1, 10), 0, requires=needs))
    customers = []
    for serial in range(size):
        needs = [feature["id"] for feature in rng.sample(features, rng.randint(1, 4))]
        customers.append(new_item(f"c{serial}", 0, rng.randint(10, 50), requires=needs))
    return {"capacity": total_weight(features) // 3, "items": features + customers}


SIZES: dict[Callable[[random.Random, int], Line], tuple[int, int]] = {
    town: (80, 300),
    lineup: (60, 200),
    capital: (60, 250),
    roadmap: (20, 30),
    reserve: (150, 600),
    panel: (240, 1200),
    basket: (80, 300),
    sprint: (40, 100),
    rota: (14, 42),
    gangs: (40, 200),
    exam: (200, 800),
    release: (100, 250),
}


def generate(seeds: int) -> Iterator[tuple[str, Line]]:
    """Each kind at two sizes, with its name."""
    for kind, sizes in SIZES.items():
        for size in sizes:
            for seed in range(seeds):
                name = f"{kind.__name__}-{size}-{seed}"
                yield name, kind(random.Random(name), size)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=int, default=2, help="problems of each size")
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    for name, problem in generate(args.seeds):
        (args.folder / f"{name}.json").write_text(json.dumps(problem))


if __name__ == "__main__":
    main()
