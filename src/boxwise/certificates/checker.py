"""Checks a `boxwise-certificate/1`. It needs nothing but Python: `python -I checker.py CERTIFICATE`.

Nature draws a row of a table. A policy opens boxes, pays their costs, sees their cells, and stops at a price.
The upper bound is the policy's cost, found by running it on every row. The lower bound is an induction over
*states*: the rows still possible and the price of stopping. A state's *total* is the least sum over its rows of
weight times what is still to pay. A step bounds one total from below by bounding each thing a policy can do next.

Exit 0: the claim is proved. Exit 1: a step is false. Exit 2: the file is no certificate.
"""

import hashlib
import heapq
import json
import math
import os
import re
import sys
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

FORMAT = "boxwise-certificate/1"
MAX_DIGITS = 50_000
NEVER: Any = math.inf  # the price where stopping is not allowed: only ever compared, so all arithmetic is exact
State = tuple[tuple[int, ...], int]


class Rejected(ValueError):
    """The certificate does not prove its claim."""


class Unreadable(Rejected):
    """The file makes no claim that could be checked."""


class Move(NamedTuple):
    box: str
    cost: int
    children: list[State]  # those in which stopping is not free


class Reach(NamedTuple):
    """The most that the useful boxes can do in a state, and therefore in every state after it."""

    costs: list[int]  # ascending
    ways: int  # no box has more outcomes (for `identify`), or more after which stopping is not free
    improves: int  # no box lowers the price in more rows


class Table:
    """The instance on whole numbers: amounts times `scale`, and weights times `weight_scale`."""

    def __init__(self, instance: Any, ceiling: Any = None) -> None:
        fields(instance, "the instance", "format problem boxes scenarios", "threshold maximize")
        self.kind, maximize = instance["problem"], instance.get("maximize", False)
        require(instance["format"] == "boxwise-instance/1", "the instance has an unknown format")
        require(self.kind in ("pandora", "threshold", "cover", "identify"), "the problem is unknown")
        require(("threshold" in instance) == (self.kind == "threshold"), "a threshold goes with `threshold` only")
        require(maximize is False or (maximize is True and self.kind == "pandora"), "only `pandora` can maximize")
        require(maximize or ceiling is None, "a ceiling goes with rewards only")
        boxes = [fields(box, "a box", "name cost") for box in listed(instance["boxes"], "the boxes")]
        rows = [fields(row, "a scenario", "weight values", "name") for row in listed(instance["scenarios"], "the rows")]
        names, cells = [box["name"] for box in boxes], [listed(row["values"], "a row's values") for row in rows]
        require(bool(rows and boxes) and all(len(row) == len(boxes) for row in cells), "the table is empty or ragged")
        require(all(set(map(type, texts)) == {str} for texts in (names, *cells)), "names and cells must be strings")
        self.labels = sorted(set().union(*cells))
        require(all(text and text == text.strip() for text in (*names, *self.labels)), "a name or a cell has padding")
        require(len(set(names)) == len(names), "two boxes have one name")
        costs, weights = [number(box["cost"]) for box in boxes], [number(row["weight"]) for row in rows]
        require(all(weights), "a weight is zero")
        self.threshold = number(instance["threshold"]) if self.kind == "threshold" else NEVER

        self.ceiling: Fraction | None = None
        if self.kind in ("cover", "identify"):
            prices: list[Any] = [0 if self.kind == "cover" and label == "*" else NEVER for label in self.labels]
        else:
            prices = values = [NEVER if v == "inf" and not maximize else number(v, maximize) for v in self.labels]
            require(list(map(exact, values)) == self.labels, "a value is not in its shortest form")
            if self.kind == "threshold":
                prices = [0 if value <= self.threshold else self.threshold for value in values]
            if maximize:  # a reward is priced at its shortfall from the ceiling
                self.ceiling = max(values) if ceiling is None else number(ceiling, signed=True)
                require(self.ceiling >= max(values), "a reward is above the ceiling")
                prices = [self.ceiling - value for value in values]

        self.scale, self.weight_scale = denominator([*costs, *prices, self.threshold]), denominator(weights)
        self.weights = [int(weight * self.weight_scale) for weight in weights]
        self.prices = [self.whole(price) for price in prices]
        order = sorted(range(len(boxes)), key=costs.__getitem__)  # the cheapest of equal columns comes first
        self.boxes, self.costs = [names[box] for box in order], [self.whole(costs[box]) for box in order]
        code = {label: index for index, label in enumerate(self.labels)}
        self.cells = [[code[row[box]] for box in order] for row in cells]
        self.root = self.state(range(len(rows)), self.whole(self.threshold))
        self.unit = self.scale * sum(self.weights)  # the root's total over this is an expected cost
        offers = (zip(self.costs, map(self.prices.__getitem__, row), strict=True) for row in self.cells)
        self.alone = [min([c + p for c, p in row if p < NEVER], default=NEVER) for row in offers]  # with foresight

    def whole(self, amount: Fraction) -> int:
        require(amount == NEVER or self.scale % amount.denominator == 0, "the price is none of this table's")
        return NEVER if amount == NEVER else int(amount * self.scale)

    def state(self, rows: Iterable[int], price: int) -> State:
        rows = tuple(rows)
        return rows, 0 if self.kind == "identify" and len(rows) == 1 else price

    def cost_of(self, policy: Any) -> Fraction:
        """The expected cost of a policy, which must be feasible in every row."""
        nodes = listed(fields(policy, "a policy", "nodes")["nodes"], "the nodes")
        require(bool(nodes), "the policy has no nodes")
        column = {name: box for box, name in enumerate(self.boxes)}
        for at, node in enumerate(nodes):
            if not (node == {"stop": True} and node["stop"] is True):
                fields(node, f"node {at}", "open next")
                require(isinstance(node["open"], str) and node["open"] in column, f"node {at} opens an unknown box")
                leads = isinstance(node["next"], dict) and all(is_index(n, len(nodes)) for n in node["next"].values())
                require(leads, f"node {at} leads to no node")
        total, histories = 0, set()
        for row, cells in enumerate(self.cells):
            node, seen = nodes[0], {}
            while "open" in node:
                box = column[node["open"]]
                require(box not in seen, f"in row {row} it opens a box twice")
                require(self.labels[cells[box]] in node["next"], f"in row {row} it has no branch for what it sees")
                node, seen[box] = nodes[node["next"][self.labels[cells[box]]]], cells[box]
            price = min([self.whole(self.threshold), *(self.prices[outcome] for outcome in seen.values())])
            if self.kind == "identify":
                require(tuple(seen.values()) not in histories, f"it does not tell row {row} from an earlier one")
                histories.add(tuple(seen.values()))
                price = 0
            require(price < NEVER, f"in row {row} it stops where that is not allowed")
            total += self.weights[row] * (sum(self.costs[box] for box in seen) + price)
        return Fraction(total, self.unit)

    def moves(self, state: State) -> tuple[list[Move], Reach]:
        """Every box that can help. One that neither splits the rows nor lowers the price cannot, now or later."""
        (rows, price), identify = state, self.kind == "identify"
        columns: dict[tuple[int, ...], int] = {}
        for box, column in enumerate(zip(*(self.cells[row] for row in rows), strict=True)):
            columns.setdefault(column, box)
        moves, ways, improves = [], 0, 0
        for column, box in columns.items():
            parts = defaultdict(list)
            for row, outcome in zip(rows, column, strict=True):
                parts[outcome].append(row)
            improved = sum(len(part) for outcome, part in parts.items() if self.prices[outcome] < price)
            if len(parts) > 1 or improved:
                after = [self.state(part, min(price, self.prices[outcome])) for outcome, part in parts.items()]
                moves.append(Move(self.boxes[box], self.costs[box], [child for child in after if child[1]]))
                ways, improves = max(ways, len(after if identify else moves[-1].children)), max(improves, improved)
        return moves, Reach([move.cost for move in moves], ways, improves)

    def simple_bound(self, state: State, reach: Reach) -> int:
        """A lower bound on a state's total, from the reach of that state or of one before it."""
        rows, price = state
        if price == 0:
            return 0
        if len(rows) == 1:  # it is known, so it is clairvoyant
            return self.weights[rows[0]] * min(price, self.alone[rows[0]])
        weights = sorted([self.weights[row] for row in rows])
        left, total = sum(weights), 0
        if self.kind == "identify":
            # No tree is shallower than Huffman's, and the k-th box on a path is at best the k-th cheapest.
            depth = (cached_huffman if len(rows) < 64 else huffman)(tuple(weights), reach.ways)
            levels, rest = divmod(depth, left)
            return left * sum(reach.costs[:levels]) + rest * sum(reach.costs[levels : levels + 1])
        # Counting: the k-th box on a path lowers the price for the first time in at most improves·ways^(k-1) rows.
        paid, room = 0, reach.improves
        for cost in reach.costs:
            step = min(paid + cost, price) - paid
            total, paid = total + left * step, paid + step
            if room >= len(weights) or not room:
                break
            left, weights, room = left - sum(weights[-room:]), weights[:-room], room * reach.ways
        # Clairvoyance: no row pays less than it would if it were known from the start.
        return max(total, sum([self.weights[row] * min(price, self.alone[row]) for row in rows]))

    def is_symmetry(self, image: Any) -> bool:
        """Whether putting row `image[s]` in place of each row s only reorders the boxes."""
        rows = list(range(len(self.cells)))
        if not (isinstance(image, list) and all(is_index(row, len(rows)) for row in image) and sorted(image) == rows):
            return False
        before, after = (set(zip(self.costs, *(self.cells[row] for row in at), strict=True)) for at in (rows, image))
        return before == after and [self.weights[row] for row in image] == self.weights

    def lower_bound(self, proof: Any, symmetries: Any) -> Fraction:
        """What the steps prove of the optimum. A step may use simple bounds and the steps before it."""
        for index, image in enumerate(listed(symmetries, "the symmetries")):
            require(self.is_symmetry(image), f"symmetry {index} is none of this table's")
        proved: dict[State, int] = {}
        for index, step in enumerate(listed(proof, "the steps")):
            try:
                state, bound = self.checked(step, proved, symmetries)
            except Rejected as error:
                raise Rejected(f"step {index}: {error}") from None
            proved[state] = bound
        simple = self.simple_bound(self.root, self.moves(self.root)[1])
        return Fraction(max(simple, proved.get(self.root, 0)), self.unit)

    def checked(self, step: Any, proved: dict[State, int], symmetries: list[list[int]]) -> tuple[State, int]:
        rows = listed(fields(step, "it", "rows price bound", "via")["rows"], "its rows")
        ascending = all(is_index(row, len(self.cells)) for row in rows) and rows == sorted(set(rows))
        require(bool(rows) and ascending, "its rows must be row numbers, ascending")
        state = self.state(rows, NEVER if step["price"] == "inf" else self.whole(number(step["price"])))
        unit, mass = self.scale * self.weight_scale, sum(self.weights[row] for row in rows)
        bound = math.ceil(number(step["bound"]) * unit)  # a whole number reaches the one only if it reaches the other

        def refuse(action: str, total: int) -> Rejected:
            claim = f"it claims {exact(number(step['bound']))} for rows {shown(rows)} at price {step['price']}"
            return Rejected(f"{claim}, but {action} is only shown to cost {exact(Fraction(total, unit))}")

        if "via" in step:  # a state and its image under symmetries have one total
            image = rows
            for index in listed(step["via"], "its symmetries"):
                require(is_index(index, len(symmetries)), "it names a symmetry that is not listed")
                image = [symmetries[index][row] for row in image]
            if (total := proved.get((tuple(sorted(image)), state[1]), 0)) < bound:
                raise refuse("its image", total)
            return state, bound
        if state[1] < NEVER and mass * state[1] < bound:
            raise refuse("stopping", mass * state[1])
        moves, reach = self.moves(state)
        for box, cost, children in moves:
            total = mass * cost + sum(max(proved.get(c, 0), self.simple_bound(c, reach)) for c in children)
            if total < bound:
                raise refuse(f"opening {shown(box)}", total)
        return state, bound


def huffman(weights: tuple[int, ...], ways: int) -> int:
    """The least sum of weight times depth in a tree with these ascending weights as leaves and `ways` branches."""
    heap, total = [0] * ((1 - len(weights)) % (ways - 1)) + list(weights), 0
    while len(heap) > 1:
        merged = sum([heapq.heappop(heap) for _ in range(ways)])
        heapq.heappush(heap, merged)
        total += merged
    return total


cached_huffman = lru_cache(1 << 14)(huffman)


class Verdict(NamedTuple):
    """What a certificate proves: its policy costs `cost`, and the optimum is from `lower_bound` to `upper_bound`."""

    problem: str
    scenarios: int
    boxes: int
    threshold: Fraction | None
    ceiling: Fraction | None  # with rewards, an amount x here stands for a net reward of ceiling - x
    digest: str
    steps: int
    cost: Fraction
    lower_bound: Fraction
    upper_bound: Fraction

    @property
    def optimal(self) -> bool:
        return self.cost == self.lower_bound

    @property
    def ratio(self) -> tuple[Fraction, Fraction]:
        """The least and the most that cost over optimum can be; `inf` over an optimum of 0, and 1 for 0 over 0."""
        least, most = (self.cost / x if x else NEVER for x in (self.upper_bound, self.lower_bound))
        return (least, most) if self.cost else (Fraction(1), Fraction(1))

    def __str__(self) -> str:
        threshold = "" if self.threshold is None else f" at {exact(self.threshold)}"
        lines = [
            f"instance  {self.problem}{threshold}, {self.scenarios} scenarios by {self.boxes} boxes",
            f"sha256    {self.digest}",
            f"policy    feasible, and costs {span(self.cost, self.cost)}",
            f"optimum   {span(self.lower_bound, self.upper_bound)}",
            f"ratio     {span(*self.ratio)}",
        ]
        if (top := self.ceiling) is not None:
            lines.append(f"ceiling   {exact(top)}: the costs above are shortfalls from it")
            lines.append(f"reward    {span(top - self.cost, top - self.cost)}, net of opening costs")
            lines.append(f"best      {span(top - self.upper_bound, top - self.lower_bound)}")
        claim = "the policy is optimal" if self.optimal else "the bounds above hold"
        return "\n".join([*lines, f"VERIFIED in {self.steps} steps: {claim}"])


def check(document: Any) -> Verdict:
    """What a parsed certificate proves. Raises `Rejected` at the first thing that does not follow."""
    part = ""  # until the claim is read, a failure means that the file is no certificate
    try:
        require(isinstance(document, dict) and document.get("format") == FORMAT, f"its format is not {FORMAT}")
        fields(
            document, "the certificate", "format instance policy cost lower_bound", "ceiling witness symmetries proof"
        )
        table = Table(document["instance"], document.get("ceiling"))
        cost, low = number(document["cost"]), number(document["lower_bound"])
        part = "policy: "
        high = table.cost_of(document["policy"])
        require(high == cost, f"it costs {exact(high)}, not {exact(cost)}")
        part = "witness: "
        high = min(high, table.cost_of(document["witness"])) if "witness" in document else high
        part = "proof: "
        proved = table.lower_bound(proof := document.get("proof", []), document.get("symmetries", []))
        require(proved >= low, f"its steps give a lower bound of {exact(proved)}, not {exact(low)}")
    except Rejected as error:
        raise (Rejected if part else Unreadable)(f"{part}{error}") from None
    threshold, size = None if table.threshold == NEVER else table.threshold, (len(table.cells), len(table.boxes))
    sha256 = digest(document["instance"])
    return Verdict(table.kind, *size, threshold, table.ceiling, sha256, len(proof), cost, low, high)


def digest(instance: Any) -> str:
    """A fingerprint of all that the optimum depends on. Names and the order of the rows play no part."""
    weights = [number(row["weight"]) for row in instance["scenarios"]]
    mass, threshold = sum(weights), exact(number(instance.get("threshold", 0)))
    rows = sorted([exact(w / mass), *row["values"]] for w, row in zip(weights, instance["scenarios"], strict=True))
    costs = [exact(number(box["cost"])) for box in instance["boxes"]]
    content = [instance["problem"], threshold, instance.get("maximize", False), costs, rows]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def read(path: str | os.PathLike[str]) -> Any:
    """The document in this file."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(result := dict(pairs)) == len(pairs), "a key stands twice in one object")
        return result

    try:
        with open(path, encoding="utf-8-sig") as file:
            return json.load(file, object_pairs_hook=unique)
    except (OSError, ValueError, RecursionError) as error:
        raise Unreadable(f"cannot read it as JSON: {getattr(error, 'strerror', None) or error}") from None


def require(condition: bool, failure: str) -> None:
    if not condition:
        raise Rejected(failure)


def fields(value: Any, what: str, needed: str, optional: str = "") -> Any:
    require(isinstance(value, dict) and value.keys() >= set(needed.split()), f"{what} needs the fields: {needed}")
    if unknown := value.keys() - f"{needed} {optional}".split():
        raise Rejected(f"{what} has the unknown field {shown(min(unknown))}")
    return value


def listed(value: Any, what: str) -> Any:
    require(isinstance(value, list), f"{what} must be a list")
    return value


def is_index(value: Any, count: int) -> bool:
    return type(value) is int and 0 <= value < count


def number(value: Any, signed: bool = False) -> Fraction:
    text = str(value) if type(value) in (str, int) and len(str(value)) <= 2 * MAX_DIGITS else ""
    if not (match := re.fullmatch("(-?[0-9]+)(?:/([1-9][0-9]*))?", text)) or (text[0] == "-" and not signed):
        raise Rejected(f'{shown(value) if text else "a field"} is no number "p" or "p/q" of at least 0')
    return Fraction(int(Decimal(match[1])), int(Decimal(match[2] or 1)))  # int() alone refuses long numbers


def denominator(values: Iterable[Fraction]) -> int:
    common = 1
    for each in {value.denominator for value in values if value != NEVER}:
        common = math.lcm(common, each)
        require(common.bit_length() < 3 * MAX_DIGITS, "the numbers' common denominator is too long")
    return common


def exact(value: Fraction) -> str:
    return "inf" if value == NEVER else f"{Decimal(value.numerator)}/{Decimal(value.denominator)}".removesuffix("/1")


def span(low: Fraction, high: Fraction) -> str:
    texts = [
        exact(x) + (f" ({Decimal(x.numerator) / x.denominator:.7g})" if "/" in exact(x) else "") for x in (low, high)
    ]
    return texts[0] if low == high else "at least {}, at most {}".format(*texts)


def shown(value: Any) -> str:
    return text if len(text := ascii(value)) <= 60 else text[:57] + "..."


def main(arguments: list[str]) -> int:
    try:
        if len(arguments) != 1:
            raise Unreadable("usage: python checker.py CERTIFICATE")
        print(check(read(arguments[0])))
    except (Unreadable, MemoryError) as error:
        print(f"error: {str(error) or 'out of memory'}", file=sys.stderr)
        return 2
    except Rejected as error:
        print(f"REJECTED: {error}")
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
