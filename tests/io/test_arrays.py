import io
import json
import zipfile
from fractions import Fraction

import numpy as np
import pytest

from boxwise import InputError, Problem, TooLarge, save
from boxwise.model import limits
from support.reading import essence, read


def npz(*unnamed, **arrays):
    np.savez_compressed(file := io.BytesIO(), *unnamed, **arrays)
    return file.getvalue()


def test_plain_arrays():
    values = np.array([[0.1, 12], [25, np.inf]], dtype=np.float32)
    problem = read(npz(values=values, weights=[3, 1], costs=0.5, boxes=[b"a", b"b"]))
    expected = Problem([["1/10", 12], [25, "inf"]], weights=[3, 1], costs=Fraction(1, 2), boxes=["a", "b"])
    assert essence(problem) == essence(expected)
    np.save(file := io.BytesIO(), values)
    assert read(file.getvalue(), cost=2).rows() == read(npz(values)).rows() == expected.rows()


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"values": np.array([[{}]], dtype=object)}, "no pickle is loaded"),
        ({"values": [[1]], "wieghts": [1]}, "did you mean 'weights'"),
        ({"weights": [1], "costs": [1]}, "no array named 'values'"),
        ({"values": [1, 2]}, "two dimensions"),
        ({"values": [[1]], "weights": [[1]]}, "'weights' must be a list"),
        ({"values": [[1, np.nan]]}, "column 'b1': 'nan' is not a number"),
    ],
)
def test_bad_arrays(arrays, message):
    with pytest.raises(InputError, match=message):
        read(npz(**arrays))


def test_our_own_file_is_checked(tmp_path):
    save(Problem([[1, 2], [3, 4]]), tmp_path / "p.npz")
    with np.load(tmp_path / "p.npz") as saved:
        header, codes = saved["header"], saved["codes"]
    later = json.dumps(json.loads(header.tobytes()) | {"format": "boxwise-table/2"})
    for content, message in (
        (npz(header=np.frombuffer(later.encode(), np.uint8), codes=codes), "unknown format 'boxwise-table/2'"),
        (npz(header=header, codes=codes + 1), "below 4"),
        (npz(header=header, codes=codes[:1]), "expected 1 scenario names"),
        (npz(header=header), "needs the array 'codes'"),
        (npz(header=header, codes=codes)[:-30], "not a readable"),
    ):
        with pytest.raises(InputError, match=message):
            read(content)


def test_a_small_file_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10_000)
    with pytest.raises(TooLarge, match="unpacks to"):
        read(npz(values=np.zeros((100, 100))))


@pytest.mark.parametrize(("shape", "message"), [((10**6, 10**6), "past the limit"), ((9000, 9000), "shorter than")])
def test_a_declared_shape_allocates_nothing(shape, message):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive, archive.open("values.npy", "w") as part:
        np.lib.format.write_array_header_1_0(part, {"descr": "<f8", "fortran_order": False, "shape": shape})
    with pytest.raises(InputError, match=message):
        read(file.getvalue())
