"""Which format a file is in, and so which reader it goes to. Each reader loads on first use."""

import re
from dataclasses import replace

from boxwise.io.documents.instances import read_document
from boxwise.io.documents.parsing import parse_json
from boxwise.io.sources import open_archive, to_utf8
from boxwise.io.tables import foreign
from boxwise.model.errors import InputError
from boxwise.model.kinds.base import Kind
from boxwise.model.layout.draft import Draft
from boxwise.model.layout.options import FILE_ONLY, TableOptions
from boxwise.model.layout.reading import read_grid

_JSON_START = re.compile(rb'\s*(```json|\{\s*["}]|\[\s*[\[{])')
_ARFF_START = re.compile(rb"(?:\s|%[^\r\n]*+)*+@(?:relation|attribute)\s", re.IGNORECASE)
_NEXUS_START = re.compile(rb"\s*+#NEXUS(?![\w,;])", re.IGNORECASE)
_TWO_COUNTS_THEN_NUMBERS = re.compile(rb"\s*+[0-9]++[ \t]++[0-9]++[ \t]*+[\r\n][0-9\s]++")
_OR_LIBRARY = "this looks like a set cover file of OR-Library; if it is, give --or-library (with --problem cover)"


def read_draft(data: bytes, name: str, kind: Kind, options: TableOptions) -> Draft:
    """Go by the content, since a pipe has no extension and a file's may be wrong."""
    if data.startswith(b"\x93NUMPY"):
        from boxwise.io.tables.arrays import laid_out, read_npy

        return laid_out(read_npy(data), kind, options)
    if data.startswith(b"PK\x03\x04"):
        return _read_archive(data, kind, options)
    if data.startswith(b"PAR1\x15") or (data.startswith(b"PAR1") and data.endswith(b"\0PAR1")):
        from boxwise.io.tables.parquet import read_parquet

        options.refuse("a Parquet file", FILE_ONLY)
        return read_grid(read_parquet(data, kind.numeric, options.long is not None), kind, options)
    foreign.refuse_binary(data)
    text, encoding = to_utf8(data, options.encoding)
    draft = _read_text(text, name.lower(), kind, options)
    draft.remarks += [encoding] if encoding else []
    return draft


def _read_archive(data: bytes, kind: Kind, options: TableOptions) -> Draft:
    archive = open_archive(data)
    if all(part.endswith(".npy") for part in archive.namelist()):
        from boxwise.io.tables.arrays import laid_out, read_npz

        return laid_out(read_npz(archive, bool(options.transpose)), kind, options)
    if "xl/workbook.xml" not in archive.namelist():
        raise foreign.archive_error(archive.namelist())
    from boxwise.io.tables.workbook import read_workbook

    options.refuse("a workbook", ["delimiter", "encoding", "or_library"])
    return read_grid(read_workbook(archive, options, kind.numeric), kind, options)


def _read_text(text: bytes, name: str, kind: Kind, options: TableOptions) -> Draft:
    if name.endswith(".json") or _JSON_START.match(text):
        options.refuse("a JSON instance", but=["encoding"])
        return read_document(parse_json(text.decode()))
    if name.endswith((".nex", ".nexus")) or _NEXUS_START.match(text):
        from boxwise.io.tables.nexus.reading import read_nexus

        return read_nexus(text.decode(), options)
    options.refuse("a text file", ["sheet"])
    if _ARFF_START.match(text):
        from boxwise.io.tables.arff import read_arff

        options.refuse("an ARFF file", ["delimiter", "decimal", "or_library"])
        return read_grid(read_arff(text.decode()), kind, options)
    if options.or_library:
        from boxwise.io.tables.or_library import read_or_library

        options.refuse("an OR-Library file", but=["encoding", "or_library"])
        if kind.mark is None:
            options.refuse(f"`{kind.name}`; give --problem cover", ["or_library"])
        return read_or_library(text)
    from boxwise.io.tables.delimited import split_text

    doubt = None
    if options.delimiter is None:
        foreign.refuse_markup(text)
        doubt = _set_cover_doubt(text, kind) or _word_list_doubt(text, name, kind, options)
    draft = read_grid(split_text(text, options.delimiter), kind, options)
    return replace(draft, warnings=[doubt]) if doubt else draft


def _set_cover_doubt(text: bytes, kind: Kind) -> str | None:
    """Whole numbers in ragged lines are refused. Two on each line may be a table, and get a warning."""
    if not _TWO_COUNTS_THEN_NUMBERS.fullmatch(text):
        return None
    from boxwise.io.tables.or_library import is_or_library

    ragged = any(len(line.split()) not in (0, 2) for line in text.splitlines())
    if not (ragged and b"\t" not in text) and not is_or_library(text):
        return None
    if ragged or kind.mark:
        raise InputError(_OR_LIBRARY)
    return f"{_OR_LIBRARY}, and if not, --delimiter"


def _word_list_doubt(text: bytes, name: str, kind: Kind, options: TableOptions) -> str | None:
    """Words of one length are refused. Others may be the outcomes of a single box, and get a warning."""
    if options.header is not None or options.covers is not None or not (words := foreign.listed_words(text)):
        return None
    if kind.seeks_answer and (name.endswith((".csv", ".tsv")) or len(set(map(len, words))) > 1):
        return foreign.WORD_LIST
    raise InputError(foreign.WORD_LIST)
