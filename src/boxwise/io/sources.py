"""A file's bytes, within the size limit, and its text, in whatever encoding it was saved."""

from __future__ import annotations

import codecs
import io
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, TYPE_CHECKING, Any, TypeAlias

from boxwise.model import limits
from boxwise.model.errors import CellError, InputError, TooLarge, excerpt

if TYPE_CHECKING:
    from zipfile import ZipFile

Source: TypeAlias = str | os.PathLike[str] | IO[Any]  # "-" is standard input

COMPACT_CERTIFICATE = b"boxwise-certificate/2\n"  # how one starts

_CHUNK = 1 << 22
_MARKS = (  # UTF-32's little-endian mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)


def source_name(source: Source) -> str:
    """What messages call the file."""
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fspath(source)
    if not hasattr(source, "read"):
        raise InputError(f"expected a path or an open file, not {type(source).__name__}")
    return str(getattr(source, "name", "the input"))


@contextmanager
def naming(source: Source) -> Iterator[None]:
    """Put the file's name before each error."""
    name = source_name(source)
    try:
        yield
    except InputError as error:
        raise (InputError if isinstance(error, CellError) else type(error))(f"{name}: {error}") from None


def read_bytes(source: Source) -> bytes:
    """All of the file, unpacked if it is gzipped."""
    try:
        if source == "-":
            data = _read_within_limit(getattr(sys.stdin, "buffer", sys.stdin or io.BytesIO()))
        elif isinstance(source, str | os.PathLike):
            with open(source, "rb") as file:
                _check_size(os.fstat(file.fileno()).st_size)
                data = _read_within_limit(file)
        else:
            data = _read_within_limit(source)
        if data.startswith(b"\x1f\x8b"):
            import gzip

            data = _read_within_limit(gzip.GzipFile(fileobj=io.BytesIO(data)))
    except InputError:
        raise
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise InputError(f"cannot read: {getattr(error, 'strerror', None) or error}") from None
    return data


def _read_within_limit(file: IO[Any] | io.BufferedIOBase) -> bytes:
    whole = io.BytesIO()
    while chunk := file.read(_CHUNK):
        whole.write(chunk.encode() if isinstance(chunk, str) else chunk)
        _check_size(whole.tell())
    return whole.getvalue()


def _check_size(size: int) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise TooLarge(f"the file is past the limit of {limits.MAX_FILE_BYTES:,} bytes")


@contextmanager
def damage_reported(what: str) -> Iterator[None]:
    """Libraries fail on a damaged file in every way there is; say that the file is at fault."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"not a readable {what}: {excerpt(error, 100)}") from None


def open_archive(data: bytes) -> ZipFile:
    """A zip file's directory. Nothing is unpacked yet."""
    import zipfile

    with damage_reported("xlsx or npz file"):
        return zipfile.ZipFile(io.BytesIO(data))


def check_unpacked_size(archive: ZipFile, limit: int) -> None:
    """Refuse an archive that unpacks past the limit, before unpacking it."""
    import zipfile

    # Under these two methods, reading in blocks stops at the size that the directory declares.
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in archive.infolist()):
        raise InputError("the archive is compressed by a method other than deflate")
    if (size := sum(part.file_size for part in archive.infolist())) > limit:
        raise TooLarge(f"it unpacks to {size:,} bytes, past the limit of {limit:,}")


def to_utf8(data: bytes, encoding: str | None = None) -> tuple[bytes, str | None]:
    """The text as UTF-8 with no byte-order mark, and a remark on its encoding if that was another."""
    _refuse_certificate(data)
    if encoding := encoding or _marked_encoding(data):
        try:
            return data.decode(encoding).encode().removeprefix(codecs.BOM_UTF8), encoding
        except UnicodeError as error:
            raise InputError(f"not valid {encoding} ({error}); name its encoding with --encoding") from None
        except (LookupError, ValueError):
            raise InputError(f"unknown encoding {excerpt(encoding)}") from None
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        if not data.isascii():
            data.decode()
    except UnicodeDecodeError:
        if len(re.findall(rb"[\x00-\x08\x0e-\x19]", data[:1000])) > 8:
            raise InputError("this is no text file; save the table as CSV or xlsx") from None
        return _from_western(data), "not UTF-8, so taken as Windows-1252 (--encoding sets another)"
    return data, None


def unicode_text(data: bytes) -> str:
    """The text of a file that takes no --encoding: UTF-8, UTF-16 or UTF-32."""
    _refuse_certificate(data)
    encoding = _marked_encoding(data) or "UTF-8"
    try:
        return data.decode(encoding).removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(f"line {line}: the text is not {encoding}; save the file as UTF-8") from None


def _refuse_certificate(data: bytes) -> None:
    if data.startswith(COMPACT_CERTIFICATE):
        raise InputError("this is a certificate, for `boxwise verify`")


def _marked_encoding(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    pairs = min(len(data), 400) // 2
    for offset, name in ((1, "UTF-16LE"), (0, "UTF-16BE")):  # Latin text in UTF-16 is half zeros
        if 2 * data[offset:400:2].count(0) > pairs > 10 * data[1 - offset : 400 : 2].count(0):
            return name
    return None


def _from_western(data: bytes) -> bytes:
    """Read each byte that is no UTF-8 as Windows-1252. Runs of such bytes mean another script, and are refused."""
    text = data.decode(errors="surrogateescape")
    if run := re.search("[\udc80-\udcff]{4}|[\udc81\udc8d\udc8f\udc90\udc9d]", text):
        row = text.count("\n", 0, run.start()) + 1
        raise InputError(
            f"row {row}: the text is not UTF-8; name its encoding, as in --encoding cp1251, gbk, cp932 or cp949"
        )
    western = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
    return text.translate(western).encode()
