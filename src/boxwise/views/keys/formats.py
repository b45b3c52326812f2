"""The formats of a key, by their files' endings."""

import re
from pathlib import Path
from typing import Final

from boxwise.views.keys.page import key_page
from boxwise.views.keys.plain import key_markdown, key_paths, key_text
from boxwise.views.keys.steps import HEADING

KEY_WRITERS: Final = {"txt": key_text, "md": key_markdown, "html": key_page, "paths": key_paths}

_START_OF_A_KEY = re.compile(rf"(# |<!DOCTYPE html>[\s\S]*?<title>)?{HEADING}|.* -> stop".encode())


def is_free_for_key(path: Path) -> bool:
    """Whether the file is missing, empty or an earlier key. A table or a result may end in `.txt` too."""
    try:
        if not path.is_file():
            return not path.exists()
        with path.open("rb") as file:
            start = file.read(1 << 14)
    except OSError:
        return False
    return not start or bool(_START_OF_A_KEY.match(start))
