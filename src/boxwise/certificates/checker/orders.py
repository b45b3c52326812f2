"""Fixed orders."""

from typing import Any

from .refusals import Unreadable
from .states import State
from .steps import Proof

# How JSON spells each record that `Orders` checks, as in `LAYOUTS`.
ORDER_LAYOUTS: dict[int, dict[str, Any]] = {}


class Orders:
    """What the records so far have shown of fixed orders."""

    def __init__(self, proof: Proof) -> None:
        self.proof = proof

    def check_record(self, record: int) -> None:
        """Reads and checks a record that only a proof about fixed orders may hold."""
        raise Unreadable(f"record {record} is unknown")

    def bound(self, root: State) -> int:
        """What is proved of every fixed order. Each is an adaptive policy too."""
        return self.proof.known_bound(root)
