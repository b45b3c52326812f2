"""Which format a file is in, and so which reader it goes to. Each reader loads on first use."""

import re

from boxwise.io.documents.instances import read_document
from boxwise.io.documents.parsing import parse_json
from boxwise.io.sources import open_archive, to_utf8
from boxwise.model.errors import InputError
from boxwise.model.kinds.base import Kind
from boxwise.model.layout.draft import Draft
from boxwise.model.layout.options import TableOptions
from boxwise.model.layout.reading import read_grid

_JSON_START = re.compile(rb'\s*(```json|\{\s*["}]|\[\s*[\[{])')


def read_draft(data: bytes, name: str, kind: Kind, options: TableOptions) -> Draft:
    """Go by the content, since a pipe has no extension and a file's may be wrong."""
    if data.startswith(b"\x93NUMPY"):
        from boxwise.io.tables.arrays import read_npy

        options.refuse("a numpy file")
        return read_npy(data)
    if data.startswith(b"PK\x03\x04"):
        return _read_archive(data, kind, options)
    text, encoding = to_utf8(data, options.encoding)
    if name.lower().endswith(".json") or _JSON_START.match(text):
        options.refuse("a JSON instance", but=["encoding"])
        draft = read_document(parse_json(text.decode()))
    else:
        from boxwise.io.tables.delimited import split_text

        options.refuse("a text file", ["sheet"])
        draft = read_grid(split_text(text, options.delimiter), kind, options)
    draft.remarks += [encoding] if encoding else []
    return draft


def _read_archive(data: bytes, kind: Kind, options: TableOptions) -> Draft:
    archive = open_archive(data)
    if all(part.endswith(".npy") for part in archive.namelist()):
        from boxwise.io.tables.arrays import read_npz

        options.refuse("a numpy file")
        return read_npz(archive)
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError("this archive is neither xlsx nor npz; unpack it, or save the table as CSV or xlsx")
    from boxwise.io.tables.workbook import read_workbook

    options.refuse("a workbook", ["delimiter", "encoding"])
    return read_grid(read_workbook(archive, options.sheet, kind.numeric), kind, options)
