"""Tables as numpy files: our own `boxwise-table/1`, and a user's plain arrays. Nothing is unpickled."""

import io
import json
import math
from collections.abc import Callable
from typing import IO, Any, Final
from zipfile import ZipFile

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from boxwise.io.documents.instances import cell_from_json, cells_to_json, instance_to_json, read_document
from boxwise.io.documents.parsing import check_format, check_keys, parse_json
from boxwise.io.sources import check_unpacked_size, damage_reported
from boxwise.model import limits
from boxwise.model.cells import Cells
from boxwise.model.errors import InputError, TooLarge, excerpt
from boxwise.model.fields import parse_names
from boxwise.model.kinds.base import Kind
from boxwise.model.layout.draft import Draft
from boxwise.model.layout.drafting import draft_of
from boxwise.model.layout.options import FILE_ONLY, TableOptions
from boxwise.model.problem import Problem

TABLE_FORMAT: Final = "boxwise-table/1"

_PLAIN = ("values", "weights", "costs", "boxes", "scenarios")


def write_npz(problem: Problem, file: IO[bytes]) -> None:
    """Two arrays: `codes`, and `header`, the bytes of a JSON object that holds all the rest."""
    instance = instance_to_json(problem, values=False)
    header = {"format": TABLE_FORMAT, "instance": instance, "labels": cells_to_json(problem)}
    np.savez_compressed(file, header=np.frombuffer(json.dumps(header).encode(), np.uint8), codes=problem.cells)


def read_npz(archive: ZipFile, turned: bool) -> Draft:
    """A table that `write_npz` wrote, or arrays named `values`, `weights`, `costs`, `boxes` and `scenarios`."""
    check_unpacked_size(archive, limits.MAX_FILE_BYTES)
    parts = {part.filename.removesuffix(".npy"): part for part in archive.infolist()}

    def array(name: str) -> NDArray[Any]:
        with damage_reported("npz file"), archive.open(parts[name]) as file:
            return _read_array(file, parts[name].file_size, name)

    if "header" in parts:
        return _own_table(array, list(parts))
    if len(parts) == 1:
        parts = {"values": parts.popitem()[1]}
    if "values" not in check_keys(parts, _PLAIN, "the npz file"):
        raise InputError("the npz file has no array named 'values'")
    return _plain_table({name: array(name) for name in parts}, turned)


def read_npy(data: bytes) -> Draft:
    """One array of values."""
    with damage_reported("npy file"):
        values = _read_array(io.BytesIO(data), len(data), "values")
    return _plain_table({"values": values})


def laid_out(draft: Draft, kind: Kind, options: TableOptions) -> Draft:
    """Plain arrays under the layout flags, as `Problem` reads rows. Our own table is already what it means."""
    if isinstance(draft.rows, Cells):
        options.refuse("a saved table")
    options.refuse("a numpy file", FILE_ONLY)
    if not options.given():
        return draft
    if options.long is not None and any(own is not None for own in (draft.scenarios, draft.weights, draft.costs)):
        raise InputError("--long does not apply beside arrays of scenarios, weights or costs")
    laid = draft_of(draft.rows, kind, options, draft.boxes, draft.scenarios, weights=draft.weights)
    if draft.costs is not None:
        names = parse_names(draft.boxes, len(draft.costs), "box")
        if options.transpose or options.header:
            laid.costs = draft.costs
        elif len(names) != draft.rows.shape[1]:
            raise InputError(f"the array 'costs' has {len(names)} entries for {draft.rows.shape[1]} columns")
        else:
            by_name = dict(zip(names, draft.costs, strict=True))
            laid.costs = [by_name[box] for box in laid.boxes or ()]
    return laid


def _read_array(file: IO[bytes], size: int, name: str) -> NDArray[Any]:
    """Check what the header declares before anything is allocated for it."""
    read_header = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if dtype.kind not in "biufUS":
        raise InputError(
            f"the array {excerpt(name)} holds {excerpt(dtype)}; save numbers or text, since no pickle is loaded"
        )
    if math.prod(shape) > (limits.MAX_FILE_BYTES if name == "header" else limits.MAX_CELLS):
        raise TooLarge(f"the array {excerpt(name)} is past the limit of {limits.MAX_CELLS:,} cells")
    if math.prod(shape) * dtype.itemsize > size:
        raise InputError(f"the array {excerpt(name)} is shorter than it declares")
    file.seek(0)
    array: NDArray[Any] = npy.read_array(file, allow_pickle=False)
    return np.char.decode(array) if dtype.kind == "S" else array


def _own_table(array: Callable[[str], NDArray[Any]], names: list[str]) -> Draft:
    with damage_reported("npz file"):
        text = array("header").tobytes().decode()
    header = check_format(parse_json(text), TABLE_FORMAT)
    labels = header.get("labels")
    if "codes" not in names or not isinstance(labels, list) or not all(isinstance(cell, str | list) for cell in labels):
        raise InputError(f"a {TABLE_FORMAT} file needs the array 'codes' and a list of texts \"labels\"")
    codes = array("codes")
    if codes.ndim != 2 or codes.dtype.kind != "u" or not codes.size or int(codes.max()) >= len(labels):
        raise InputError(f"'codes' must be a table of unsigned integers below {len(labels)}, the number of labels")
    return read_document(header.get("instance"), Cells(codes, [cell_from_json(cell, "a label") for cell in labels]))


def _plain_table(arrays: dict[str, NDArray[Any]], turned: bool = False) -> Draft:
    lists: dict[str, Any] = {}
    for name, array in arrays.items():
        if name == "costs" and array.ndim == 0:
            lists[name] = [array[()]] * (arrays["values"].shape or (0,))[0 if turned else -1]
        elif name != "values":
            if array.ndim != 1 or len(array) > max(limits.MAX_SCENARIOS, limits.MAX_BOXES):
                raise InputError(f"the array {name!r} must be a list with an entry for each row or column")
            lists[name] = list(array) if array.dtype.kind == "f" else array.tolist()
    remarks = [f"{name} from their array" for name in ("weights", "costs") if name in arrays]
    return Draft(arrays["values"], **lists, remarks=remarks)
