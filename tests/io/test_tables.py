"""Tables as people save them give the clean table, or a message that names the flag that settles them."""

import csv
import gzip
import io
import math
from fractions import Fraction

import pytest

from boxwise import InputError, Problem, load
from support.instances import TRAVEL
from support.reading import essence, read

pytestmark = pytest.mark.filterwarnings("ignore::boxwise.model.errors.ModelWarning")  # these tables are odd on purpose

CLEAN = "scenario,weight,air,sea\ncost,,1,2.5\nwet,3,0,1200.5\ndry,1,25,0.25\nfog,1,7,9\n"
EXPECTED = Problem(
    [[0, 1200.5], [25, 0.25], [7, 9]],
    weights=[3, 1, 1],
    costs=[1, 2.5],
    boxes=["air", "sea"],
    scenarios=["wet", "dry", "fog"],
)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
HEADER, COSTS, *DATA = CLEAN.splitlines(keepends=True)
BODY = "".join(DATA)

SAME = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "windows line ends": CLEAN.replace("\n", "\r\n") + "\x1a",
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "semicolons": CLEAN.replace(",", ";"),
    "separator line": "sep=;\n" + EUROPEAN,
    "decimal commas": EUROPEAN,
    "quoted decimal commas": HEADER + 'cost,,1,"2,5"\nwet,3,0,"1200,5"\ndry,1,25,"0,25"\nfog,1,7,9\n',
    "thousands points": EUROPEAN.replace("1200", "1.200"),
    "thousands spaces": EUROPEAN.replace("1200", "1\u00a0200"),
    "thousands commas": CLEAN.replace("1200.5", '"1,200.5"'),
    "thousands apostrophes": CLEAN.replace("1200", "1'200"),
    "euros in a code page": EUROPEAN.replace("25\n", "25 €\n").encode("cp1252"),
    "dollars": CLEAN.replace("1200.5", '"$1,200.50"').replace(",7,", ",$ 7,"),
    "percentages": HEADER + COSTS + "wet,60%,0,1200.5\ndry,20 %,25,25%\nfog,20%,7,9\n",
    "fractions": CLEAN.replace("2.5", "2 1/2").replace("0.25", "1/4").replace("1200.5", "1200½"),
    "full-width digits": CLEAN.replace("25,", "２５,"),
    "capitals": CLEAN.replace("scenario,weight", "SCENARIO,Probability").replace("cost", "Cost"),
    "spaces": CLEAN.replace(",", " , "),
    "tabs after commas": CLEAN.replace(",", ",\t"),
    "all quoted": "".join('"' + line.replace(",", '", "') + '"\n' for line in CLEAN.splitlines()),
    "title": "Freight, by weather\n\n" + CLEAN,
    "padded title": "Freight,,,\nExported,2024,,\n,,,\n" + CLEAN,
    "two-row header": "Details,,Values,\n" + CLEAN,
    "comments": "# made by hand, in 2024\n" + HEADER + "# costs\n" + COSTS + BODY,
    "code fence": "```csv\n" + CLEAN + "```\n",
    "markdown": "".join(
        f"|{row.replace(',', '|')}|\n" for row in (HEADER + "---,---,--:,--:\n" + COSTS + BODY).split()
    ),
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n  \n"),
    "margins": "".join(f",{line},\n" for line in CLEAN.splitlines()),
    "trailing delimiter in data only": HEADER + (COSTS + BODY).replace("\n", ",\n"),
    "units": HEADER + ",-,($),($)\n" + COSTS + BODY,
    "totals": CLEAN + "Total,5,32,1209.75\n",
    "unnamed totals": CLEAN + ",5,32,1209.75\n",
    "totals before the costs": HEADER + BODY + "Total,5,32,1209.75\n" + COSTS,
    "footnote": CLEAN + "\nSource: the harbour\n",
    "header again": HEADER + COSTS + DATA[0] + HEADER + DATA[1] + DATA[2],
    "cost row last": HEADER + BODY + COSTS,
    "cost row amid": HEADER + DATA[0] + COSTS + DATA[1] + DATA[2],
    "cost row above the header": COSTS + HEADER + BODY,
    "names under any heading": CLEAN.replace("scenario", "weather"),
    "names under none": CLEAN.replace("scenario", ""),
    "names last": "weight,air,sea,weather\n,1,2.5,cost\n3,0,1200.5,wet\n1,25,0.25,dry\n1,7,9,fog\n",
    "an index before the names": "".join(f"{i - 1 if i else ''},{row}\n" for i, row in enumerate(CLEAN.split())),
    "remarks": HEADER.strip() + ",Remarks\n" + (COSTS + BODY).replace("\n", ",checked\n"),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_a_variant_gives_the_clean_table(content):
    assert essence(read(content)) == essence(EXPECTED)


def travel(heading, ids=lambda number: number, order=lambda rows: rows):
    header, *rows = csv.reader(TRAVEL.read_text().splitlines())
    lines = [[ids(int(row[0])), *row[1:]] for row in order(rows)]
    top = [] if heading is None else [[*heading, *header[1:]]]
    return "".join(",".join(map(str, line)) + "\n" for line in top + lines)


@pytest.mark.parametrize("heading", [["trip"], ["ID"], ["Trip No."], [""], ["Unnamed: 0"], ["x"], [], None])
@pytest.mark.parametrize("ids", [int, lambda n: n + 1000, lambda n: f"{n}.0", lambda n: f"{n:04}", lambda n: f"t{n}"])
def test_the_travel_ids_are_never_a_box(heading, ids):
    problem = read(travel(heading, ids))
    assert problem.rows() == load(TRAVEL).rows() and "names from column" in problem.notices[0]


def test_shuffled_ids_are_names():
    problem = read(travel(["trip"], order=lambda rows: sorted(rows, key=lambda row: row[2])))
    assert problem.boxes == ("air", "train", "bus", "car")


@pytest.mark.parametrize(
    "ids", [lambda n: 7 * n, lambda n: n * 7919 % 10007, lambda n: min(n, 209), lambda n: n - 1 or "０"]
)
def test_ids_with_gaps_are_asked_about(ids):
    with pytest.raises(InputError, match=r"column 'trip' .*--names trip.*--names none"):
        read(travel(["trip"], ids))
    assert len(read(travel(["trip"], ids), names="trip").boxes) == 4
    assert len(read(travel(["trip"], ids), names="none").boxes) == 5


@pytest.mark.parametrize("header", [True, False])
def test_the_travel_table_without_ids_keeps_its_first_box(header):
    lines = [line.partition(",")[2] for line in TRAVEL.read_text().splitlines()]
    assert read("\n".join(lines[not header :])).rows() == load(TRAVEL).rows()


@pytest.mark.parametrize(
    ("content", "kind", "boxes", "rows"),
    [
        ("1,2\n3,4\n", "pandora", ("b0", "b1"), 2),
        ("5\n3\n", "pandora", ("b0",), 2),
        ("price\n5\n3\n", "pandora", ("price",), 2),
        ("5 3 inf\n1  2 7\n", "pandora", ("b0", "b1", "b2"), 2),
        ("# a,b\n5,3\n1,2\n", "pandora", ("a", "b"), 2),
        ("Prices\n5,3,4\n1,2,9\n", "pandora", ("b0", "b1", "b2"), 2),
        ("cost,1,2\nx,3,4\n", "pandora", ("b0", "b1"), 1),
        (",0,1,2\n0,5,3,4\n1,1,2,9\n", "pandora", ("0", "1", "2"), 2),
        (",a\nx,5\ny,3\n", "pandora", ("a",), 2),
        ("scenario,2020,2021\nx,5,3\n", "pandora", ("2020", "2021"), 1),
        ("weight,a,b\ncost,1,2\n1,5,3\n", "pandora", ("a", "b"), 1),
        ("scenario,a\nlow,1\naverage,2\n", "pandora", ("a",), 2),
        ("b0,b1\n" + "".join(f"{i},3\n" for i in range(12)), "pandora", ("b0", "b1"), 12),
        ("up,down\n" + "".join(f"{3 * i % 10},{9 - i}\n" for i in range(10)), "pandora", ("up", "down"), 10),
        ("index,gold\n4012.5,1800\n4100.25,1790\n", "pandora", ("index", "gold"), 2),
        ("*,x\ny,*\n", "cover", ("b0", "b1"), 2),
        ("left,right\n*,x\ny,*\n", "cover", ("left", "right"), 2),
        ("secret,p,q\none,*,x\ntwo,y,*\nsix,*,*\n", "cover", ("p", "q"), 3),
        ("element,p,q\ne1,*,x\ne2,y,*\n", "cover", ("p", "q"), 2),
        ("trip,weight,air,sea\n1,3,5,6\n2,1,7,2\n", "pandora", ("air", "sea"), 2),
        ("s0,1,2,3\ns1,4,5,6\n", "pandora", ("b0", "b1", "b2"), 2),
        ("s0,y\ns1,n\n", "identify", ("b0",), 2),
        ("scenario,index,notes\ncosts,*,1\nindex,2,*\ntotal,*,7\n", "cover", ("index", "notes"), 3),
        ("0,1,1\n1,0,1\n1,1,0\n", "identify", ("b0", "b1", "b2"), 3),
        ("s0,y,y\ns1,y,n\ns2,n,n\ns3,n,y\ns4,n,m\n", "identify", ("b0", "b1"), 5),
        ("t1,t2\nred,s\nblue,s\n", "identify", ("t1", "t2"), 2),
        ("fever,rash\nyes,no\nno,no\n", "identify", ("fever", "rash"), 2),
        ("t1,t2\n-,-\n+,-\n#,+\n", "identify", ("t1", "t2"), 3),
        ("name,p,q\nx,0,1\ny,1,1\nz,1,0\nTotal,2,2\n", "identify", ("p", "q"), 3),
    ],
)
def test_layouts(content, kind, boxes, rows):
    problem = read(content, kind, merge=False)
    assert (problem.boxes, len(problem.scenarios)) == (boxes, rows)


SUMMARISED = "scenario,a\n" + "".join(f"s{i},{i}\n" for i in range(9)) + "Mean,4\n"


@pytest.mark.parametrize(
    ("content", "kind", "message", "options", "first_row"),
    [
        ('a,b\n"1,234",5\n', None, "row 2, column 'a'.*--decimal", {"decimal": "point"}, [1234, 5]),
        ("a;b\n1.234;5\n", None, "row 2, column 'a'.*--decimal", {"decimal": "comma"}, [1234, 5]),
        ("0,1,2\n5,3,4\n", None, "row 1.*--header yes.*--header no", {"header": True}, [5, 3, 4]),
        ("shop,2020,2021\nx,3,4\n", None, "--header yes", {"header": True}, [3, 4]),
        (",70,30\n2,68,50\n", None, "--header no", {"header": False, "empty": 9}, [9, 70, 30]),
        ("1,oops,3\n5,3,4\n", None, "--header no", {"skip": 1}, [5, 3, 4]),
        ("day,air,sea\n1,5,6\n2,5,7\n3,4,4\n4,9,1\n", None, "--names day", {"names": "DAY"}, [5, 6]),
        ("colour,size\nred,s\nblue,l\n", "identify", "--names none", {"names": "none"}, ["red", "s"]),
        ("scenario,a,town\nx,1,Oslo\n", None, "--ignore town", {"ignore": "town"}, [1]),
        ("scenario,a,\nx,1,2\n", None, "column 3 .*--ignore 3", {"ignore": 3}, [1]),
        ("weight,probability,a\n1,1,7\n", None, "--weights", {"weights": 2, "ignore": ["weight"]}, [7]),
        ("a,b\n1,\n2,3\n", None, "row 2, column 'b'.*missing.*--empty", {"empty": "inf"}, [1, math.inf]),
        ("a,b\n1,n/a\n2,3\n", None, "--empty", {"empty": "drop"}, [2, 3]),
        ("a,b\n*,\n,*\n", "cover", "--empty", {"empty": "no"}, ["*", "no"]),
        ("scenario,a\nЦена,1\n".encode("cp1251"), None, "row 2.*--encoding", {"encoding": "cp1251"}, [1]),
        ("a:b\n1:2\n", None, "not a number", {"delimiter": ":"}, [1, 2]),
        (SUMMARISED, None, "row 11.*--skip 11", {"skip": "2-3,11"}, [2]),
        ("a,b\n*,x\ny,*\n", None, "--problem cover", {"problem": "cover"}, ["*", "x"]),
    ],
)
def test_a_refusal_names_the_flag_that_settles_it(content, kind, message, options, first_row):
    with pytest.raises(InputError, match=message):
        read(content, kind)
    assert read(content, **{"problem": kind} | options).rows()[0] == first_row


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Title\n\nscenario,a,b\nx,1,2\n\ny,3,-4\n", r"row 6 \(scenario 'y'\), column 'b': '-4' is negative"),
        ('scenario,a\n"x\ny",1\nz,(4)\n', r"row 4 \(scenario 'z'\), column 'a': '-4' is negative"),
        ("scenario,a,b\nx,1,NaN\n", "row 2 .*column 'b': 'NaN' is not a number"),
        ("scenario,a,b\nx,1,abc\n", "row 2 .*column 'b': 'abc' is not a number"),
        ("a,b\nabc,1\n2,3\n", "row 2, column 'a': 'abc' is not a number"),
        ("a,b\n12 kg,1\n14 kg,3\n", "row 2, column 'a': '12 kg' is not a number"),
        ("a,b\n10²,1\n2,3\n", "is not a number"),
        ("scenario,a\nx,1e999999999\n", "row 2 .*column 'a': .*exponent past the limit"),
        ("scenario,a\nx," + "9" * 3001, "row 2 .*column 'a': .*past the limit of 3,000 digits"),
        ("scenario,a\nx,1/0\n", "divides by zero"),
        ("scenario,a,b\nx,1,2\ny,3\n", r"row 3: has 2 cells \(none for column 'b'\), but the header \(row 1\) has 3"),
        ("scenario,a,b\nx,1,2\ny\n", "row 3: has 1 cell"),
        ("scenario,a,b\nx,1,2,5\ny,3,4,5\n", "row 2: has 4 cells.*needs quotes"),
        ("1,2\n3,4,5\n", "row 2: has 3 cells"),
        ("5\n1,2,7\n3,4,5\n", "row 2: has 3 cells"),
        ("price\n1,5\n2,5\n", "row 2: has 2 cells"),
        ("scenario,a,a\nx,1,2\n", "row 1, column 'a': duplicate box name"),
        ("scenario,Probability,a\nx,-1,2\n", "row 2 .*column 'Probability': '-1' is negative"),
        ("weight,a\n0,2\n", "every weight is zero"),
        ("scenario,a\ncost,-1\nx,2\n", "row 2, column 'a': cost: '-1' is negative"),
        ("scenario,a\ncost,1\nx,2\nCost,3\n", "rows 2 and 4 both give the costs"),
        ("scenario,a\ncost,1\n", "no scenarios"),
        ("scenario,a\nx,1\ny,inf\n", r"row 3 \(scenario 'y'\): every value is inf"),
        ("a;b\n1,5;2.5\n", "row 2, column 'a': '1,5' has a decimal comma, but '2.5' has a decimal point"),
        ("a,b\n$1,€2\n", "different currencies"),
        ('scenario,a\nx,1\n"y,2\nz,3\n', "row 3: a quotation mark is never closed"),
        ("scenario\nx\n", "no boxes"),
        ("a,b\n", "no scenarios"),
        ("", "empty"),
        (" ,\n\n", "empty"),
        (b"\xd0\xcf\x11\xe0\xa1", "old .* workbook"),
        (bytes(range(256)) * 4, "no text file"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "cannot read"),
    ],
    ids=lambda value: repr(value)[:40],
)
def test_bad_input_names_its_place(content, message):
    with pytest.raises(InputError, match=f"^the input: .*{message}"):
        read(content)


def test_an_uncovered_scenario_is_named():
    with pytest.raises(InputError, match=r"row 4 \(scenario 'y'\): no box covers it"):
        read("scenario,a\ncost,1\nx,*\ny,0\n", "cover")


def test_the_notice_says_how_the_file_was_read():
    assert read("Freight\n" + EUROPEAN.replace("scenario", "day") + "Total;5;32;1\n").notices == (
        "read the input as 3 scenarios by 2 boxes ('air', 'sea'); names from column 'day'; weights from column "
        "'weight'; costs from row 3; split at each semicolon; skipped row 1 (title); skipped row 7 (totals); "
        "decimal commas",
    )
    assert "it counts up; else --names trip" in read("a,trip,b\n" + "".join(f"5,{i},6\n" for i in range(9))).notices[0]
    assert "Windows-1252" in read("scenario,a\ncafé,1\n".encode("cp1252")).notices[0]


def test_the_cost_row_wins_and_says_so():
    problem = read(CLEAN, cost=7)
    assert problem.costs == EXPECTED.costs and "--cost is not used" in problem.notices[1]
    assert read(CLEAN.replace(",,1,", ",,,"), cost=7).costs == (7, Fraction(5, 2))
    assert read(CLEAN, cost={"sea": 2, "air": 3}, skip=2).costs == (3, 2)
    with pytest.raises(InputError, match="negative"):
        read(CLEAN, cost=-1)


def test_columns_are_chosen_in_the_order_given():
    assert read(CLEAN, columns="sea,AIR").boxes == ("sea", "air")
    assert read(CLEAN, columns=[4]).costs == (Fraction(5, 2),)
    assert read(CLEAN, weights="none", cost=1).boxes == ("weight", "air", "sea")
    with pytest.raises(InputError, match="no column 'land'; there are 'scenario'"):
        read(CLEAN, columns="land")
    with pytest.raises(InputError, match="named by two flags"):
        read(CLEAN, columns="air", ignore="air")


def test_labels_are_kept_as_written_unless_folded():
    content = "scenario,t\na,Yes\nb,yes\nc,1\nd,1.0\ne,01\nf,n/a\n"
    problem = read(content, "identify")
    assert [row[0] for row in problem.rows()] == ["Yes", "yes", "1", "1.0", "01", "n/a"]
    assert "'Yes' and 'yes' in 't' are two labels (--fold-labels" in problem.notices[0]
    assert [row[0] for row in read(content, "identify", fold_labels=True).rows()] == ["yes", "1", "01", "n/a"]


@pytest.mark.parametrize(
    "options",
    [
        {"sheet": 1},
        {"fold_labels": True},
        {"skip": "3-1"},
        {"skip": 99},
        {"skip": "1-5"},
        {"empty": "abc"},
        {"delimiter": "::"},
        {"decimal": "dot"},
        {"encoding": "rot13"},
        {"encoding": "utf-32"},
        {"header": "no"},
        {"problem": "covr"},
        {"threshold": 3},
    ],
    ids=str,
)
def test_an_option_that_cannot_apply_is_refused(options):
    with pytest.raises(InputError):
        read(CLEAN, **options)


def test_standard_input_and_missing_files(cli, monkeypatch, tmp_path):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(EUROPEAN.encode("utf-16"))))
    run = cli("solve", "-", "--json", "--method", "reference")
    assert run.json["cost"] == "59/20" and "read standard input" in run.err
    for path in (tmp_path / "absent.csv", tmp_path):
        run = cli("solve", path)
        assert run.code == 2 and f"{path}: cannot read" in run.err


def test_the_flags_reach_the_reader(cli, tmp_path):
    (path := tmp_path / "t.txt").write_text("junk:1\n7:1:2,5:x:\n8:3:4:y:0\n")
    flags = "--delimiter : --skip 1 --header no --names 1 --weights 2 --ignore 4 --decimal comma --empty inf"
    run = cli("solve", path, *flags.split(), "--cost", "b0=1,b1=2", "--json", "--method", "reference")
    assert Fraction(run.json["cost"]) == 2 + Fraction(1 + 2.5) / 4
