"""Numbers as people write them: decimal commas, thousands marks, percentages, currencies and mixed fractions."""

import re
import unicodedata
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from boxwise.model.errors import InputError, excerpt
from boxwise.model.numbers import as_number, format_exact, format_readable, is_duration, seconds

_PLAIN_LINES = re.compile(r"(?:[0-9./eE+-]++\n|inf\n)*+")
_CLEAR_DECIMAL = re.compile(r"(?![1-9][0-9]{0,2}[.,][0-9]{3}$)[0-9]++[.,][0-9]++")  # most cells, and quick
_TYPOGRAPHY = (
    {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}  # full-width forms
    | dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), " ")
    | dict.fromkeys(map(ord, "\0\u200b\u200e\u200f\ufeff"), "")
    | {ord("−"): "-", ord("–"): "-", ord("⁄"): "/", ord("’"): "'", ord("￥"): "¥"}
    | {ord(c): " " + unicodedata.normalize("NFKC", c).replace("⁄", "/") for c in "¼½¾⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"}
)
_CURRENCY = r"(?:[A-Z]{0,2}\$|[€£¥₹₽₩₺₪₫₴₦₱฿元円]|USD|EUR|GBP|JPY|CNY|CHF|CAD|AUD|INR|SEK|NOK|DKK|PLN|BRL|kr\.?|zł|Kč)"
_DRESSED = re.compile(
    rf"(?P<sign>[+-]?) ?(?P<before>{_CURRENCY})? ?(?P<inner>[+-]?)(?P<body>[0-9.,][0-9.,' /]*?(?:[eE][+-]?[0-9]+)?)"
    rf" ?(?:(?P<after>{_CURRENCY})|(?P<percent>%))?"
)
_MIXED = re.compile(r"(?:([0-9]+) +)?([0-9]+) ?/ ?([0-9]+)")
_BODIES = {
    mark: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[ '{other}])(?:[0-9]{{3}}(?P=gap))*[0-9]{{3}}{indian})"
        rf"(?:[{mark}](?P<decimals>[0-9]*))?(?P<exponent>[eE][+-]?[0-9]+)?"
    )
    for mark, other, indian in ((".", ",", r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"), (",", ".", ""))
}
_LIKE_THOUSANDS = re.compile(r"-?[0-9]{1,3}\.[0-9]{3}")
_MARKS = {"point": ".", ".": ".", "comma": ",", ",": ","}
_MISSING = {"", "-", "--", "—", "–", "?", ".", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "<na>"}


class BadSpelling(InputError):
    """A text that cannot be settled as a number. The reader finds its cell."""

    def __init__(self, text: str, cause: str) -> None:
        super().__init__(cause)
        self.text = text


class Spelling(NamedTuple):
    """A text as a plain number under each decimal mark, or None where that mark cannot read it."""

    point: str | None
    comma: str | None
    unit: str = ""


def cell_text(cell: object, numeric: bool) -> str:
    """A typed cell as text that reads back exactly. Among numbers, true is 1. A duration counts its seconds."""
    if cell is None or (isinstance(cell, float | np.floating | Decimal | np.timedelta64) and cell != cell):
        return ""
    if isinstance(cell, bool | np.bool_):
        return str(int(cell) if numeric else cell)
    if is_duration(cell):
        text = format_readable(seconds(cell))
    elif isinstance(cell, float | np.floating | Decimal):
        text = str(cell)
    else:
        return format_exact(cell) if isinstance(cell, Fraction | int) else str(cell).strip()
    # A stored 1.234 must not pass for 1234 beside text cells with decimal commas.
    return text + "0" if numeric and _LIKE_THOUSANDS.fullmatch(text) else text


def is_missing(text: str) -> bool:
    """Whether a cell that should hold a number says that there is none."""
    return text.casefold() in _MISSING


def is_number(text: str) -> bool:
    """Whether the text is a number under either decimal mark."""
    return (text.isascii() and text.isdigit()) or spell(text) is not None


def spell(text: str) -> Spelling | None:
    """Both readings of a text; None if it is no number.

    >>> spell("1.234 €")
    Spelling(point='1.234', comma='1234', unit='€')
    """
    if _CLEAR_DECIMAL.fullmatch(text):
        return Spelling(text, None) if "." in text else Spelling(None, text.replace(",", "."))
    text = text.translate(_TYPOGRAPHY).strip().removeprefix("'")
    if text.lower().lstrip("+-") in ("inf", "infinity", "∞"):
        return Spelling(text, text)
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = "-" + text[1:-1]
    if not (match := _DRESSED.fullmatch(text)) or (match["before"] and (match["after"] or match["percent"])):
        return None
    sign, unit = match["sign"] + match["inner"], match["before"] or match["after"] or match["percent"] or ""
    point, comma = (_plain(sign, match["body"].strip(), mark, unit == "%") for mark in ".,")
    if point and match["before"] in ("$", "£", "¥"):  # where these lead, the decimal mark is a point
        comma = comma if comma == point else None
    return Spelling(point, comma, unit) if point or comma else None


def _plain(sign: str, body: str, mark: str, percent: bool) -> str | None:
    if match := _MIXED.fullmatch(body):
        plain = f"{match[2]}/{match[3]}"
        if match[1]:
            whole, part = as_number(match[1]), as_number(plain)
            if whole is None or part is None or part >= 1:
                return None
            plain = format_readable(whole + part)
    elif (match := _BODIES[mark].fullmatch(body)) and (match["whole"] or match["decimals"]):
        decimals = "." + match["decimals"] if match["decimals"] else ""
        plain = re.sub(r"[^0-9]", "", match["whole"]) + decimals + (match["exponent"] or "")
    else:
        return None
    if percent:
        value = as_number(plain)
        return sign + format_readable(value / 100) if isinstance(value, Fraction) else None
    return sign + plain


def decimal_mark(given: str | None) -> str | None:
    """The mark that `--decimal` names."""
    if given is not None and given not in _MARKS:
        raise InputError(f"--decimal takes point or comma, not {excerpt(given)}")
    return None if given is None else _MARKS[given]


def respell(texts: list[str], mark: str | None, delimiter: str | None) -> tuple[dict[str, str], list[str]]:
    """The plain form of each text that is a number in another one, and remarks on what was met.

    One decimal mark serves the whole table. Unless `mark` gives it, some cell must show which it is.
    """
    if mark != "," and (mark or delimiter != ";") and _PLAIN_LINES.fullmatch("\n".join(texts) + "\n"):
        return {}, []
    spellings = {text: spelling for text in texts if (spelling := spell(text))}
    mark = mark or _infer_mark(spellings, delimiter)
    plain = {}
    for text, spelling in spellings.items():
        if (number := spelling.point if mark == "." else spelling.comma) is None:
            raise BadSpelling(text, f"{excerpt(text)} is not a number with the decimal mark {mark!r}")
        if number != text:
            plain[text] = number
    units = {spelling.unit: text for text, spelling in reversed(spellings.items())}
    if len(currencies := [unit for unit in units if unit not in ("", "%")]) > 1:
        first, second = (units[unit] for unit in currencies[:2])
        raise BadSpelling(first, f"{excerpt(first)} and {excerpt(second)} are in different currencies; convert one")
    remarks = ["decimal commas"] * (mark == ",") + [f"amounts in {unit}" for unit in currencies]
    grouped = (text for text in plain if ("," if mark == "." else ".") in text)
    for example in (next(grouped, None), units.get("%")):
        remarks += [f"{excerpt(example)} as {plain[example]}"] if example else []
    return plain, remarks


def _infer_mark(spellings: dict[str, Spelling], delimiter: str | None) -> str:
    needs_point = next((text for text, spelling in spellings.items() if spelling.comma is None), None)
    needs_comma = [text for text, spelling in spellings.items() if spelling.point is None]
    if needs_point and needs_comma:
        cause = f"{excerpt(needs_comma[0])} has a decimal comma, but {excerpt(needs_point)} has a decimal point"
        raise BadSpelling(needs_comma[0], f"{cause}; use one mark throughout")
    if needs_point or needs_comma:
        return "." if needs_point else ","
    for text, spelling in spellings.items():
        # Semicolons are the sign of a country in which 1.234 is a thousand and more.
        if spelling.point != spelling.comma and ("," in text or delimiter == ";"):
            readings = f"{spelling.point} (--decimal point) or {spelling.comma} (--decimal comma)"
            raise BadSpelling(text, f"{excerpt(text)} could be {readings}")
    return "."
