"""NEXUS matrices: one small matrix, written in each way that the format allows."""

import io

import pytest

from boxwise import InputError, load, solve

ROWS = [["0", "0", "1"], ["1", "0", "0"], [("0", "1"), "1", "1"], ["0", "1", ("0", "1")]]
TAXA = ("ash", "elm", "silver fir", "oak")
MATRIX = "ash 001\nelm 100\nsilver_fir (01)11\noak 01?"


def nexus(matrix=MATRIX, form='SYMBOLS="01"', more="", size="NTAX=4 NCHAR=3", block="DATA", before="", after=""):
    return (
        f"#NEXUS\n{before}BEGIN {block};\nDIMENSIONS {size};\nFORMAT {form};\n{more}MATRIX\n{matrix}\n;\nEND;\n{after}"
    )


def read(text, **options):
    return load(io.StringIO(text), **options)


TAXA_BLOCK = "begin taxa; dimensions ntax=4; taxlabels ash elm 'silver fir' oak; end;\n"
SPELLINGS = {
    "plain": nexus(),
    "lower case and Windows lines": nexus().lower().replace("\n", "\r\n"),
    "braces and spaces": nexus("ash 0 0 1\nelm 1 0 0\n'silver fir' {0 1} 1 1\noak 0 1 {0,1}", 'symbols = " 0 1"'),
    "wrapped rows": nexus("ash\n00\n1\nelm 1\n00\n'silver fir'\n(0\n1)11 oak 01?"),
    "comments": nexus("[a [nested]; it's\nlong] ash 0[x]01\nelm 100 [;]\nsilver_fir (01)11\noak 01?"),
    "interleaved": nexus("ash 00\nelm 10\nsilver_fir (01)1\noak 01\n\nash 1\nELM 0\nsilver_fir 1\noak ?", "INTERLEAVE"),
    "not interleaved": nexus("ash 00\n1\nelm 100\nsilver_fir (01)11\noak 01?", "INTERLEAVE=no"),
    "own marks": nexus("ash 001\nelm 1.0\nsilver_fir P1.\noak .1N", 'MISSING=n MATCHCHAR=. EQUATE="P=(01)"'),
    "a range": nexus(MATRIX.replace("(01)", "(0~1)"), 'SYMBOLS="0~3"'),
    "a gap": nexus(MATRIX.replace("?", "-"), "GAP=-"),
    "a block of taxa": nexus(size="NCHAR=3", block="CHARACTERS", before=TAXA_BLOCK),
    "no labels": nexus("001\n100\n(01)11\n01?", "NOLABELS", before=TAXA_BLOCK),
    "transposed": nexus("a 01(01)0\nb 0011\nc 101?", "TRANSPOSE", before=TAXA_BLOCK),
    "tokens": nexus("ash 0 0 1\nelm 1 0 0\nsilver_fir (0 1) 1 1\noak 0 1 ?", "TOKENS"),
    "eliminated": nexus(
        "ash 00011\nelm 11100\nsilver_fir (01)0011\noak 0001?".replace("00011", "00001"),
        more="ELIMINATE 2 - 3;",
        size="NTAX=4 NCHAR=5",
    ),
    "trees after it": nexus(after="BEGIN TREES; TREE t = [&R] ((ash,elm),'oak; x'); END;"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_each_spelling_gives_the_same_table(spelling):
    problem = read(SPELLINGS[spelling])
    assert (problem.kind, problem.scenarios, problem.rows()) == ("identify", TAXA, ROWS)


def test_the_key_of_four_trees():
    assert solve(read(nexus(MATRIX.replace("?", "0")))).cost == 2


@pytest.mark.parametrize(
    "labels",
    [
        "CHARLABELS leaf_edge 'bud''s, top' _; STATELABELS 1 smooth 'saw; like', 3 _ dark,;",
        "CHARSTATELABELS 1 leaf_edge/smooth 'saw; like', 2 'bud''s, top', 3 / _ dark;",
    ],
)
def test_labels_name_the_boxes_and_outcomes(labels):
    problem = read(nexus(more=labels))
    assert problem.boxes == ("leaf edge", "bud's, top", "character 3")
    assert problem.rows()[2:] == [[("smooth", "saw; like"), "1", "dark"], ["smooth", "1", ("0", "dark")]]


def test_labels_that_were_cut_alike_stay_apart():
    problem = read(nexus(more="CHARLABELS leaf leaf bud; STATELABELS 2 long long;"))
    assert problem.boxes == ("leaf (1)", "leaf (2)", "bud")
    assert [row[1] for row in problem.rows()] == ["long (0)", "long (0)", "long (1)", "long (1)"]


def test_a_gap_is_an_outcome_on_request():
    text = nexus(MATRIX.replace("?", "-"))
    assert "1 gap as unknown (--empty" in read(text).notices[0]
    assert read(text, empty="absent").rows()[3][2] == "absent"
    text += "BEGIN ASSUMPTIONS; OPTIONS GAPMODE=NEWSTATE; END;"
    assert read(text).rows()[3][2] == "-"
    assert read(text, unknown="-").rows() == ROWS


def test_ambiguous_bases_are_uncertain_cells():
    assert read(nexus("a acr\nb GYT", "DATATYPE=DNA", size="NTAX=2 NCHAR=3")).rows() == [
        ["A", "C", ("A", "G")],
        ["G", ("C", "T"), "T"],
    ]


def test_characters_and_matrices_can_be_chosen():
    assert read(nexus(), ignore=2).boxes == ("character 1", "character 3")
    two = nexus() + nexus("a 0\nb 1", size="NTAX=2 NCHAR=1", more="TITLE pollen;").removeprefix("#NEXUS")
    assert read(two, sheet="pollen").scenarios == read(two, sheet=2).scenarios == ("a", "b")
    with pytest.raises(InputError, match="2 matrices; give --sheet"):
        read(two)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (nexus(MATRIX.replace("100", "120")), "line 7: row 'elm', cell 2: '2' is none of the SYMBOLS '01'"),
        (nexus(MATRIX.replace("100", "10")), "line 8: row 'elm', cell 3: .* or the row is too short"),
        (nexus(MATRIX.replace("100", "1001")), "line 7: row 'elm', cell 4: DIMENSIONS allows only 3"),
        (nexus(MATRIX.replace("01?", "01")), "row 'oak' of the MATRIX has 2 cells"),
        (nexus(MATRIX.replace("(01)", "()")), "lists no state"),
        (nexus(MATRIX.replace("001", ".01"), "MATCHCHAR=."), "MATCHCHAR repeats the first row"),
        (nexus(size="NTAX=5 NCHAR=3"), "has 4 rows, but DIMENSIONS says 5"),
        (nexus(size="NTAX=4"), "needs DIMENSIONS NCHAR"),
        (nexus(size="NTAX=4 NCHAR=many"), "line 3: NCHAR must be a whole number"),
        (nexus(size="NTAX=900000 NCHAR=900000"), "past the limit"),
        (nexus(form="DATATYPE=CONTINUOUS"), "line 4: DATATYPE 'CONTINUOUS'"),
        (nexus(more="STATELABELS 9 a b;"), "no character from 1 to 3"),
        (nexus(more="CHARLABELS a b c\n"), "line 6: the CHARLABELS before this MATRIX has no ;"),
        (nexus(more="[open"), "line 5: the comment"),
        (nexus()[:-10], "cut short"),
        ("#NEXUS\nBEGIN TREES; END;", "no DATA or CHARACTERS block"),
    ],
    ids=lambda value: value[:30] if "#" not in value else "",
)
def test_an_error_names_its_place_and_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_only_identify_takes_its_uncertain_cells():
    with pytest.raises(InputError, match="uncertain cells belong to `identify`"):
        read(nexus(), problem="cover")
