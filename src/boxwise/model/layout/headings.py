"""The words that give a row or a column its role, and the apostrophe that takes the role away."""

import re
import unicodedata
from itertools import pairwise

from boxwise.model.text import spreadsheet_safe

# The first word of each role is the format's own; the others count where it is absent.
_WORDS = {
    "scenario": ("scenario", "scenarios", "scenario name", "scenario id"),
    "weight": ("weight", "probability", "weights", "probabilities", "prob", "weight (%)", "probability (%)"),
    "cost": ("cost", "costs", "opening cost", "opening costs"),
    "id": ("id", "name", "names", "#", "no", "nr", "index", "row", "case", "label", "unnamed: 0"),
    "note": ("note", "notes", "remark", "remarks", "comment", "comments", "description"),
    "total": ("total", "totals", "grand total", "sum", "summe", "gesamt", "合计", "合計", "итого"),
    "summary": ("mean", "average", "avg", "median", "min", "max", "std", "stdev"),
    "like weight": ("count", "frequency", "freq", "prior", "likelihood", "p", "wieght", "weigth", "wt", "share"),
}
_ROLES = {word: role for role, words in _WORDS.items() for word in words}
_OWN_WORDS = ("scenario", "weight", "probability", "cost")
_CLASS_HEADING = re.compile(
    r"(target |true )?(class(es|ification)?|target|label|y|outcome|diagnosis|prognosis|disease|fault|decision|category"
    r"|species|genus)([ /](label|name|type|true|value))?"
)
_BOX_HEADING = re.compile(
    r"(box|test|test ?case|question|set|guess|sensor|probe|assay|symptom|feature|attribute|variable|trait)s?( id)?"
)
_ID_HEADING = re.compile(
    r"obs|observation|key|[ug]?uid|row ?names?|subject|patient|participant|respondent|instance|sample|time ?stamp"
    r"|(.* )?(id|idx|no|nr|number|code|serial)"
)
_LONGEST = 60


def word(text: str) -> str:
    """The text without its letter case, spacing, width or closing punctuation."""
    folded = unicodedata.normalize("NFKC", text).casefold().replace("_", " ").replace("[%]", "(%)")
    return " ".join(folded.strip("\0\u200b\ufeff:. ").removeprefix("# ").split())


def role(text: str) -> str | None:
    """What a heading or a row's name says that its column or row is."""
    if len(text) > _LONGEST or text[-1:] in "123456789" or text.startswith("'"):
        return None
    plain = word(text)
    return _ROLES.get(plain, "id" if plain.endswith(" id") else None)


def places_of(wanted: str, texts: dict[int, str]) -> list[int]:
    """Where the texts have this role. The format's own words shut out their synonyms."""
    found = [place for place, text in texts.items() if role(text) == wanted]
    return [place for place in found if word(texts[place]) in _OWN_WORDS] or found


def escape_name(name: str) -> str:
    """A box's or scenario's name as a cell that reads back as that name, with no role."""
    bare = name.lstrip("'")
    return "'" + name if role(bare) or bare.startswith(("#", "```")) else spreadsheet_safe(name)


def unescape_name(text: str) -> str:
    """The inverse of `escape_name`. Any other apostrophe is part of the name."""
    return text[1:] if text.startswith("'") and escape_name(text[1:]) == text else text


def unescape_label(text: str) -> str:
    """The inverse of `spreadsheet_safe`."""
    return text[1:] if text.startswith("'") and spreadsheet_safe(text[1:]) == text else text


def names_a_class(heading: str) -> bool:
    """Whether a heading is what data sets call the answer."""
    return bool(_CLASS_HEADING.fullmatch(word(heading)))


def names_a_box(heading: str) -> bool:
    """Whether a heading says that its column lists boxes."""
    return bool(_BOX_HEADING.fullmatch(word(heading)))


def hints_at_ids(heading: str) -> bool:
    """Whether a heading is like `PassengerId` or `subject`: often that of ids, but too unsure to give a role."""
    return bool(_ID_HEADING.fullmatch(word(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:_LONGEST]))))


def alike(first: str, second: str) -> bool:
    """Whether two headings belong to one series, like `b0` and `b1`, `A` and `B`, or `shop A` and `shop B`."""
    stems = [re.sub(r"[0-9]+|(?<![^\W_])\w$|(?<=[a-z])[A-Z]$", "#", text) for text in (first, second)]
    return stems[0] == stems[1]


def is_series(texts: list[str]) -> bool:
    """Whether two or more texts are one word with a number that counts up, like `s0`, `s1`, `s2`."""
    parts = [re.fullmatch(r"(\D+)([0-9]{1,15})", text) for text in texts]
    found = [(part[1], int(part[2])) for part in parts if part]
    return len(found) == len(texts) > 1 and len({stem for stem, _ in found}) == 1 and counts_up([n for _, n in found])


def whole_numbers(texts: list[str]) -> list[int] | None:
    """The texts as integers, if they all are, in whichever way a spreadsheet shows them."""
    numbers = []
    for text in texts:
        if not re.fullmatch(r"[0-9]{1,15}(?:[.,]0{1,2})?|[0-9](?:\.[0-9]{1,14})?[eE]\+?[01]?[0-9]", text):
            return None
        if not (number := float(text.replace(",", "."))).is_integer():
            return None
        numbers.append(int(number))
    return numbers


def counts_up(numbers: list[int] | None) -> bool:
    """Whether each number is one more than the last."""
    return bool(numbers) and all(high == low + 1 for low, high in pairwise(numbers or []))
