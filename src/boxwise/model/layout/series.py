"""Series of pandas and polars: their cells, exactly, and matching one to a table by its index.

Neither library is imported. Each is known by its methods.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from boxwise.model.errors import InputError, excerpt, warn


def is_pandas(thing: object) -> bool:
    """Whether this is a frame or a series of pandas."""
    return hasattr(thing, "iloc")


def cells_of(series: Any) -> list[Any]:
    """The items of a series or any other list, with None for those that are missing and no digit lost."""
    if is_pandas(series):
        native, missing = getattr(series.dtype, "numpy_dtype", series.dtype), series.isna().tolist()
        if isinstance(native, np.dtype) and native.kind == "f" and native.itemsize < 8:
            cells = list(series.to_numpy(dtype=native, na_value=np.nan))  # a float32 must print as its own decimal
        else:
            cells = series.tolist()
    elif hasattr(series, "is_null"):
        missing = series.is_null().to_list()
        cells = list(series.to_numpy()) if str(series.dtype).startswith(("Float32", "Duration")) else series.to_list()
    else:
        return list(series)
    return [None if gone else cell for cell, gone in zip(cells, missing, strict=True)]


def is_default_index(index: Any) -> bool:
    """Whether a pandas index only counts from 0. Its type does not tell: evenly spaced ids make a range too."""
    return index.name is None and index.dtype.kind in "iu" and bool((index == np.arange(len(index))).all())


def has_names(index: Any) -> bool:
    """Whether a pandas index holds names. Whole numbers with no heading are only what sorting left of the places."""
    return index.name is not None or index.dtype.kind not in "iu"


def by_name(given: Any, names: Sequence[str], what: str, whole: bool = True) -> Any:
    """A mapping or a series that is indexed by these names, in their order. Anything else is left to go by place."""
    if isinstance(given, Mapping):
        keys, cells = [str(key).strip() for key in given], list(given.values())
    elif is_pandas(given):
        keys, cells = [str(key).strip() for key in given.index], cells_of(given)
    else:
        return cells_of(given) if hasattr(given, "is_null") else given
    spelt = {name.casefold(): name for name in names}
    if set(keys).isdisjoint(names) and len(spelt) == len(names):
        keys = [spelt.get(key.casefold(), key) for key in keys]
    known = dict(zip(keys, cells, strict=True))
    lacking = [name for name in names if name not in known]
    if keys == list(names):
        return cells
    if not isinstance(given, Mapping):
        counts_rows = given.index.dtype.kind in "iu" and given.index.name is None
        if len(lacking) == len(names) or (lacking and counts_rows):
            return cells
        if len(known) < len(keys):
            raise InputError(f"the {what} have a name twice in their index, so they cannot be matched by it")
    if lacking and whole:
        raise InputError(f"the {what} have no entry for {excerpt(lacking[0])}; to go by place, give a list")
    return [known.get(name) for name in names]


def by_row(given: Any, names: Sequence[str] | None, index: Any, what: str) -> Any:
    """The weights or classes in the order of the rows, which have these names and, in a pandas frame, this index."""
    if not is_pandas(given):
        return by_name(given, names or (), what)
    own, cells = given.index, cells_of(given)
    keys = {str(key).strip() for key in own}
    named = names is not None and keys.issuperset(names) and not is_default_index(own)
    if index is not None and not (named and own.name not in (None, index.name)):
        if own.equals(index):
            return cells
        renumbered = is_default_index(index) and not has_names(own) and len(own) == len(index)
        if renumbered and own.is_monotonic_increasing:  # both were filtered, and only the frame was numbered anew
            return cells
        if own.is_unique and index.isin(own).all():
            if renumbered:
                warn(
                    f"the {what} are in another order than the frame, and are matched by their index; if that is "
                    "right, sort them by it, and if the frame's index was reset after sorting, give a list"
                )
            return [cells[place] for place in own.get_indexer(index)]
    if is_default_index(own) or (names is None and index is None):
        return cells
    if index is not None and not named:
        if (shared := index.isin(own)).any() or keys & set(names or ()):
            lacking = index[shared.argmin()] if shared.any() else next(n for n in names or () if n not in keys)
            cause = f"no entry for {excerpt(lacking)}" if own.is_unique else "a label twice in their index"
            raise InputError(f"the {what} have {cause}; to go by place, give a list")
        warn(f"the index of the {what} has none of the frame's labels, so they go by place; give a list to say so")
        return cells
    return by_name(given, names or (), what)
