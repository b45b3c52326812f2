"""Files that are no table of ours, known by their content, so that the message can say what they are."""

import re
from collections.abc import Collection
from typing import Final

from boxwise.model.errors import InputError

_SAVE: Final = "save the table as CSV or xlsx"
_SIGNATURES: Final = {
    rb"\xd0\xcf\x11\xe0": "an old (.xls) or password-protected workbook",
    rb"%PDF-": "a PDF file",
    rb"\x89PNG|\xff\xd8\xff": "a picture",
    rb"\x80[\x04\x05]\x95|\x80[\x02\x03][c\]}(]": "a pickle",
    rb"RD[XAB][23]\n|X\n\0\0\0[\x02\x03]": "R data (.rds or .RData)",
    rb"MATLAB \d\.\d MAT-file": "a MATLAB file",
    rb"\x89HDF\r\n": "an HDF5 file",
    rb"CDF[\x01\x02\x05]": "a NetCDF file",
    rb"SQLite format 3\0": "an SQLite database",
    rb"ARROW1\0\0|FEA1\0": "a Feather (Arrow) file",
    rb"Obj\x01": "an Avro file",
    rb"<stata_dta>": "a Stata file",
    rb"\$FL[23]@\(#\)": "an SPSS file",
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}": "a SAS file",
    rb"\{\\rtf": "an RTF document",
    rb"BZh[1-9]1AY&SY|\xfd7zXZ\0|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": "compressed by another method than gzip",
}
_PARTS: Final = {
    "content.xml": "an OpenDocument (.ods) file",
    "xl/workbook.bin": "a binary (.xlsb) workbook",
    "word/document.xml": "a Word document",
    "Index/Document.iwa": "a Numbers file",
}
_TEXTS: Final = {
    rb"(?i)\s*+(?:<\?xml[^>]*+>\s*+)?<(?:!doctype html|html[\s>]|table[\s>])": "an HTML page",
    rb"(?s)\s*+(?:<\?xml\s|<!DOCTYPE\s|<!--|<[\w:.-]++(?:\s[^<>]*+)?>\s*+<[\w:.-]++[^,;\t]*?</)": "an XML file",
    rb"\s*+\*SHOW[ :]|(?:[^\n]*+\n)*?\*(?:CHARACTER (?:LIST|TYPES)|ITEM DESCRIPTIONS|NUMBER OF CHARACTERS)": (
        "a DELTA file"
    ),
}
_HEAD_BYTES: Final = 4096
_WORDS: Final = re.compile(rb"\s*+(?:[A-Za-z\x80-\xff]{2,60}+[ \t]*+(?:[\r\n]\s*+|\Z)){3,}+")

WORD_LIST: Final = (
    "this looks like a list of words, not a table; `boxwise generate wordle --answers FILE` makes a game of one, "
    "and --header yes or no reads it as one box"
)


def refuse_binary(data: bytes) -> None:
    """Raise if the bytes start as a format that we do not read."""
    _refuse(data, _SIGNATURES)


def refuse_markup(text: bytes) -> None:
    """Raise if the text is in a language that we do not read."""
    if text[:_HEAD_BYTES].lstrip().startswith((b"<", b"*")):
        _refuse(text, _TEXTS)


def _refuse(data: bytes, patterns: dict[bytes, str]) -> None:
    for pattern, what in patterns.items():
        if re.match(pattern, data[:_HEAD_BYTES]):
            raise InputError(f"this is {what}, which Boxwise does not read; {_SAVE}")


def archive_error(parts: Collection[str]) -> InputError:
    """What to say of a zip file that is neither xlsx nor npz."""
    for part, what in _PARTS.items():
        if part in parts:
            return InputError(f"this is {what}, which Boxwise does not read; {_SAVE}")
    return InputError(f"this archive is neither xlsx nor npz; unpack it, or {_SAVE}")


def listed_words(text: bytes) -> list[str]:
    """The words of a text that has one on each line, and hardly any twice. Any other text has none."""
    words = text.decode().split() if _WORDS.fullmatch(text) else []
    return words if all(map(str.isalpha, words)) and len(set(words)) > 0.9 * len(words) else []
