"""From a file of any version to its verdict."""

import json
import mmap
import os
import stat
import sys
from collections.abc import Callable
from typing import Any

from .claims import Findings, check_claims, verdict_on
from .first_version import FIRST_FORMAT, check_first_version
from .instances import is_product
from .products import check_product
from .reading import FIRST_LINE, MEGABYTES, Progress, Reader
from .records import compact_form
from .refusals import Rejected, Unreadable, expect, require, within
from .table import Table
from .texts import exact, number
from .verdict import Verdict

FORMAT = "boxwise-certificate/2"
JSON_GROWTH = 10  # parsed JSON takes about so many times the memory of its text


def read(path: str | os.PathLike[str], megabytes: float = MEGABYTES) -> Any:
    """The bytes of a compact file, or else the document in a file of JSON."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(result := dict(pairs)) == len(pairs), "a key stands twice in one object")
        return result

    try:
        with open(path, "rb") as file:
            data, status = bytearray(file.read(len(FIRST_LINE))), os.fstat(file.fileno())
            if data == FIRST_LINE and stat.S_ISREG(status.st_mode):
                return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
            expect(not data.startswith(FIRST_LINE[:-1] + b"\r"), "it is damaged: its line ends were converted as text")
            is_json = b"{".startswith(data.removeprefix(b"\xef\xbb\xbf").lstrip()[:1])
            expect(is_json or data == FIRST_LINE, "it is no certificate: neither JSON in UTF-8 nor of the compact form")
            most = megabytes * 2**20 / JSON_GROWTH
            while max(status.st_size, len(data)) <= most and (block := file.read(1 << 20)):
                data += block
            expect(max(status.st_size, len(data)) <= most, "it needs more than the memory limit")
        return json.loads(data.decode("utf-8-sig"), object_pairs_hook=unique) if is_json else bytes(data)
    except Unreadable:
        raise
    except OSError as error:
        raise Unreadable(f"cannot read it: {error.strerror or error}") from None
    except (ValueError, RecursionError) as error:
        raise Unreadable(f"cannot read it as JSON: {error}") from None


def check(
    document: Any,
    megabytes: float = MEGABYTES,
    progress: Progress | None = None,
    rules: Callable[[Reader, Table], Findings] = check_claims,
) -> Verdict:
    """What a certificate from `read` proves. Raises `Rejected` at the first thing that does not follow.

    `rules` lets a compiled checker take the place of `check_claims`.
    """
    if isinstance(document, bytes | mmap.mmap):
        table = Table(reader := Reader(document, megabytes, progress))
        return verdict_on(table, rules(reader, table))
    version = document.get("format") if isinstance(document, dict) else None
    expect(version in (FIRST_FORMAT, FORMAT), f"its format is neither {FIRST_FORMAT} nor {FORMAT}")
    if version == FIRST_FORMAT:
        return check_first_version(document, megabytes)
    if is_product(document.get("instance")):
        return check_product(document, megabytes, progress)
    with within("", Unreadable):
        data, cost = compact_form(document), number(document["cost"])
    verdict = check(data, megabytes, progress, rules)
    require(verdict.cost == cost, f"policy: it costs {exact(verdict.cost)}, not {exact(cost)}")
    return verdict


def main(arguments: list[str]) -> int:
    try:
        limit = arguments[1] if len(arguments) == 2 else str(MEGABYTES)
        is_limit = limit.isascii() and limit.isdigit() and len(limit) < 10
        expect(len(arguments) in (1, 2) and is_limit, "usage: python checker.py CERTIFICATE [MEGABYTES]")
        document = read(arguments[0], int(limit))
        print(check(document, int(limit), lambda percent: print(f"checked {percent}%", file=sys.stderr)))
    except (Unreadable, MemoryError) as error:
        print(f"error: {str(error) or 'out of memory'}", file=sys.stderr)
        return 2
    except Rejected as error:
        print(f"REJECTED: {error}")
        return 1
    return 0
