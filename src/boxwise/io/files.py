"""Writing a file so that it is either whole or untouched."""

import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from boxwise.model.errors import InputError


@contextmanager
def atomic_writer(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """A binary file that replaces `path` only if the block ends well."""
    target = Path(os.path.realpath(path))
    try:
        if Path(path).exists() and not Path(path).is_file():
            with open(path, "wb") as device:  # a pipe or a terminal cannot be replaced
                yield device
            return
        draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")
        try:
            with open(draft, "xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror or error}") from None


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write bytes, or text as UTF-8."""
    with atomic_writer(path) as file:
        file.write(content.encode(errors="backslashreplace") if isinstance(content, str) else content)


def check_not_input(path: str | os.PathLike[str], inputs: Iterable[str | None], what: str) -> None:
    """Refuse to write `what` over a file that the same command reads."""
    if any(name and name != "-" and os.path.realpath(name) == os.path.realpath(path) for name in inputs):
        raise InputError(f"{path}: the {what} would replace its own input")


def check_writable(path: str | os.PathLike[str]) -> None:
    """Refuse a bad output path before the work that would fill it."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"{path}: cannot write: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"{path}: cannot write: there is no folder {str(target.parent)!r}")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError(f"{path}: cannot write: permission denied")
