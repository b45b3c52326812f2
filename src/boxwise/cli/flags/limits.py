"""The flags that limit a search."""

import argparse
from typing import Any


def add_limit_flags(parser: argparse.ArgumentParser) -> None:
    """Time, memory and threads."""
    group = parser.add_argument_group("limits")
    group.add_argument("--time-limit", type=float, metavar="S", help="stop after S seconds with the best so far")
    group.add_argument("--memory-limit", type=float, metavar="MB", help="memory for the search (default: 3000 at most)")
    group.add_argument("--threads", type=int, metavar="N", help="search threads (default: one a core, 16 at most)")


def limit_keywords(args: argparse.Namespace) -> dict[str, Any]:
    """The limits as keywords of `solve`."""
    return {"time_limit": args.time_limit, "memory_limit": args.memory_limit, "threads": args.threads}
