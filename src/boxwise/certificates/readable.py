"""Turns the records of a proof into the entries that JSON has. `checker/records.py` turns them back."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, Final

from boxwise.certificates.checker.instances import Instance
from boxwise.certificates.checker.reading import END, STATE, Reader
from boxwise.certificates.checker.records import LAYOUTS, STATE_LAYOUT, units_of
from boxwise.certificates.checker.texts import INF, exact

# For each function that encodes a field in `LAYOUTS`, the one that reads the field's value.
DECODERS: Final[dict[Any, Callable[[Reader, Instance], Any]]] = {}


def entries(reader: Reader, instance: Instance) -> Iterator[dict[str, Any]]:
    """Up to an END, from a prover that lists its rows. A state and the record after it make one entry."""
    state: dict[str, Any] = {}
    while (record := reader.number()) != END:
        if record != STATE:
            yield state | _field(reader, instance, LAYOUTS[record])
        elif state:
            yield state
        state = _state(reader, instance) if record == STATE else {}


def _state(reader: Reader, instance: Instance) -> dict[str, Any]:
    fields: dict[str, Any] = _field(reader, instance, STATE_LAYOUT)
    return {"rows": fields.pop("rows"), **fields}


def _field(reader: Reader, instance: Instance, sort: Any) -> Any:
    if isinstance(sort, dict):
        values = {key: _field(reader, instance, inner) for key, inner in sort.items()}
        return {key: value for key, value in values.items() if value is not None}
    if isinstance(sort, list):
        return [_field(reader, instance, sort[0]) for _ in range(reader.number())] or None
    if callable(sort):
        return DECODERS[sort](reader, instance)
    if sort == "rows":
        row, rows = -1, []
        for _ in range(reader.number()):
            row += 1 + reader.number()
            rows.append(instance.row_order[row])
        return sorted(rows)
    if sort in ("box images", "row images"):
        order = instance.box_order if sort == "box images" else instance.row_order
        return [image for _, image in sorted([(place, order[reader.number()]) for place in order])]
    if sort == "room":
        return None if (room := reader.room()) == INF else room
    return _scalar(reader.number(), instance, sort)


def _scalar(whole: int, instance: Instance, sort: str) -> int | str:
    if sort == "count":
        return whole
    if sort == "box":
        return str(instance.names[instance.box_order[whole]])
    if sort == "price":
        return exact(Fraction(whole, instance.scale)) if whole else "inf"
    return exact(Fraction(whole, units_of(instance)[sort]))
