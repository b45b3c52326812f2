"""Pictures through matplotlib. It is used without pyplot, so no window opens and no global setting changes."""

import io
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from boxwise.model.errors import InputError, TooLarge
from boxwise.views.drawing.layout import Scene

_POINTS_AN_INCH = 72
_MOST_PIXELS, _LONGEST_SIDE = 40_000_000, 32_000
# DejaVu Sans comes with matplotlib. The others, where installed, fill in the scripts that it lacks.
_FALLBACK_FONTS = ("Noto Sans CJK JP", "Noto Sans CJK SC", "Arial Unicode MS", "Microsoft YaHei", "WenQuanYi Zen Hei")


def require_matplotlib() -> None:
    """Refuse before the work that the picture would show."""
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise InputError('this picture needs matplotlib: pip install ".[plot]" in the Boxwise checkout') from None


@contextmanager
def new_figure(width: float, height: float, **options: Any) -> Iterator[Any]:
    """A figure of this size in inches, in which a `$` in a name is a dollar sign and no formula."""
    require_matplotlib()
    from matplotlib import font_manager, style
    from matplotlib.figure import Figure

    installed = set(font_manager.get_font_names())
    fonts = ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed)]
    settings = {"text.parse_math": False, "font.family": fonts, "pdf.fonttype": 42, "svg.hashsalt": "boxwise"}
    with style.context(["default", settings]):
        yield Figure(figsize=(width, height), **options)


def figure_bytes(figure: Any, file_type: str, dpi: float) -> tuple[bytes, tuple[str, ...]]:
    """The file, and a notice if some character has no glyph."""
    file = io.BytesIO()
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(file_type)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure.savefig(file, format=file_type, dpi=dpi, facecolor="white", metadata=undated)
    lacking = any("missing from" in str(warning.message) for warning in caught)
    return file.getvalue(), ("no installed font has some of the names' characters; SVG keeps them",) * lacking


def painted(scene: Scene, file_type: str) -> tuple[bytes, tuple[str, ...]]:
    """The scene as `png` or `pdf`, with notices."""
    zoom = min(2, _LONGEST_SIDE / max(scene.width, scene.height), math.sqrt(_MOST_PIXELS / scene.width / scene.height))
    if zoom < 1:
        size = f"{scene.width:,.0f} by {scene.height:,.0f} pixels"
        raise TooLarge(f"the tree takes {size}, too many for {file_type.upper()}; use SVG, or a smaller --depth")
    with new_figure(scene.width / _POINTS_AN_INCH, scene.height / _POINTS_AN_INCH) as figure:
        from matplotlib.collections import LineCollection
        from matplotlib.patches import FancyBboxPatch

        axes = figure.add_axes((0, 0, 1, 1), xlim=(0, scene.width), ylim=(scene.height, 0))
        axes.set_axis_off()
        widths, colours = [line.thickness for line in scene.lines], [line.colour for line in scene.lines]
        paths = [line.points for line in scene.lines]
        axes.add_artist(LineCollection(paths, linewidths=widths, colors=colours, joinstyle="round", zorder=0))
        for x, y, width, height, radius, card in scene.frames:
            look = {"fc": card.fill, "ec": card.border, "lw": 1.2, "ls": (0, (3.3, 2.5)) if card.dashed else "-"}
            axes.add_artist(FancyBboxPatch((x, y), width, height, f"round,pad=0,rounding_size={radius}", **look))
        for text in scene.texts:
            weight = "bold" if text.bold else "normal"
            axes.text(text.x, text.y, text.text, size=text.size, color=text.colour, weight=weight)
        return figure_bytes(figure, file_type, zoom * _POINTS_AN_INCH)
