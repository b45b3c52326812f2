"""Command lines that a script for the release may hold: each flag of each command. They run in a copy of files/."""

import io
import json
import re
import runpy
import shlex
import shutil
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from unittest.mock import patch

from release.recording import HERE

# Each instance with its reading flags, and a saved policy that can be scored on it.
INSTANCES = {
    "messy.csv --names trip --weights share --ignore junk --header yes --skip 5 --empty inf --delimiter semicolon "
    "--decimal comma --encoding cp1251 --cost air=2,train=1,bus=1/2": "pandora",
    "trips.csv --problem threshold --threshold 19/2 --columns air,train,bus --decimal point": "threshold",
    "trips.csv --problem pandora --round 5": "round",
    "trips.csv --bins 2": "bins",
    "rewards.csv --maximize": "maximize",
    "sets.csv --problem cover": "cover",
    "faults.csv --problem identify --fold-labels": "identify",
    "book.xlsx --sheet second": "cost",
    "trips.csv --header no --skip 1-2 --names 1 --weights 2 --cost 3": "approximate",
}
LIMITS = "--time-limit 600 --memory-limit 200 --threads 1"
APPROXIMATIONS = [
    "pandora.json --method phases --oracle search --precision 1/2 --polish",
    "identify.json --method subexponential --depth 2 --cutoff 1",
    "identify.json --method subexponential --alpha 1/2",
    "mixture-threshold.json --method mixture-dp --beta 1/2 --epsilon 1/4",
]
EXACT = [f"pandora.json --without floor,budgets {LIMITS}", "cover.json --fixed-order"]
KINDS = ("pandora", "threshold", "cover", "identify")
HUNT = "hunt --boxes 2 --trials 10 --json"
# A saved policy brings its problem, threshold, costs, rounding and bins to a table that has none.
SAVED = {
    **{f"{kind}.{sort}.json": f"{kind}.csv" for kind in (*KINDS, "maximize") for sort in ("result", "certificate")},
    **{f"{name}.result.json": "trips.csv" for name in ("round", "bins", "saved", "explained")},
    **{f"{name}.result.json": f"{name}.json" for name in ("mixture", "mixture-threshold", "mixture-maximize")},
    **dict.fromkeys(("pandora.policy.json", "pandora.result.json.gz"), "trips.csv"),
    **dict.fromkeys(("approximate.result.json", "witness.result.json", "witness.certificate.json"), "prices.json"),
    **dict.fromkeys(("bounded.result.json", "bounded.certificate.json"), "hard.npz"),
    **dict.fromkeys(("symmetric.result.json", "symmetric.certificate.json"), "bulls.json"),
    "mixture.certificate.json": "mixture.json",
    "round.certificate.json": "trips.csv --round 5",
    "cost.result.json": "bare.csv",
    "fixed-order.result.json": "sets.csv",
    "hunt.certificate.json": "hunt.json",
    "gap.certificate.json": "gap.csv",
}

RUNS = [
    *(f"evaluate {policy} {table} --json" for policy, table in SAVED.items()),
    *(f"evaluate {policy}.result.json {table} --json" for table, policy in INSTANCES.items()),
    *(
        f"evaluate round.result.json trips.csv --round 1 --unseen {rule} --json"
        for rule in ("nearest", "stop", "error")
    ),
    *(f"solve {words} --json" for words in (*INSTANCES, *APPROXIMATIONS, *EXACT)),
    *(f"{command} {words}" for command in ("draw", "play") for words in (*INSTANCES, *APPROXIMATIONS, *EXACT)),
    *(f"{command} bare.csv --method ilp --solver highs" for command in ("draw", "play")),
    *(f"{command} trips.csv --policy round.result.json" for command in ("draw", "play")),
    *(f"compare {table} --method reference --json" for table in INSTANCES),
    *(f"compare {words} {LIMITS} --json" for words in APPROXIMATIONS),
    *(
        f"compare prices.json --method phases --holdout --seed 2 --unseen {rule} --json"
        for rule in ("nearest", "stop", "error")
    ),
    *(f"export {table} --whole --json" for table in INSTANCES),
    "solve bare.csv --method ilp --solver highs --json",
    "solve pandora.json --method release.calls:in_order --explain --certificate own.json --json",
    "draw pandora.json --format dot",
    "draw pandora.result.json --format svg",
    "draw pandora.json -o picture.png --format png",
    "draw pandora.json --out picture.pdf --format pdf",
    "export cover.json --fixed-order --relaxation --solver highs --time-limit 600 --format lp -o a.txt",
    "draw pandora.json --output picture.svg --output picture.dot",
    "export cover.json --format mps --out b.txt",
    "export cover.json --output c.lp",
    "verify --source",
    "verify maximize.certificate.json --against maximize.csv --cost 2 --json",
    *(f"methods --problem {kind} --json" for kind in KINDS),
    "generate random --problem threshold --threshold 4 --seed 2 --scenarios 3 --boxes 2 --outcomes 3 --json",
    "generate prices --scenarios 3 --boxes 2 --levels 3 --factors 2 --max-weight 5 --max-cost 7",
    "generate sets --scenarios 3 --boxes 3 --max-covers 2",
    "generate noisy-signs --components 2 --boxes 4 --epsilon 1/2",
    "generate mastermind --pegs 2 --colours 2",
    "generate mastermind --pegs 1 --colors 3",
    "generate bulls --places 1 --digits 3",
    "generate wordle --answers answers.txt --guesses guesses.txt",
    "generate signpost --csv",
    "generate signpost -o a.npz",
    "generate signpost --output b.csv",
    "audit set-cover-greedy --seed 3 --scale 1/100 --json",
    f"{HUNT} -j 0 -o h1.json --method phases --problem pandora --against adaptive --scenarios 3 --outcomes 3 --repeats "
    "--max-weight 4 --min-cost 0 --max-cost 3 --max-value 30 --oracle ranking --precision 1/2 --polish",
    f"{HUNT} --jobs 0 --out h2.json --method ranking --problem threshold --against fixed-order --values 0,10,inf "
    "--threshold 5 --uniform --unit-costs --random --no-shrink --certificate h3.json --time-limit 600",
    f"{HUNT} -j 0 -o h4.json --method subexponential --problem identify --depth 2 --cutoff 1 --seed 4 --walkers 2 "
    "--slack 1/10 --trial-limit 600",
    f"{HUNT} -j 0 --output h5.json --method subexponential --alpha 1/2",
    f"{HUNT} -j 0 -o h6.json --method mixture-dp --components 1 --beta 1/2 --epsilon 1/4 --no-shrink",
    "hunt -j 0 -o h7.json --adaptivity-gap --problem cover --exhaustive --scenarios 2 --boxes 2 --assume boxes --json",
    f"{HUNT} -j 0 -o h8.json --gap --problem cover --scenarios 2",
    "sweep plan.toml -o sweep.csv --no-plot -j 1 --json",
    "sweep plan.toml --output sweep.csv --no-plot --json",
    "sweep small.toml --out small.csv --method reference --redo failed --plot small.svg --jobs 1 --json",
    *(f"baselines baselines.json --list --problem {kind} --quick --json" for kind in KINDS),
    "baselines baselines.json --check --name nonuniform-5 --jobs 0 --json",
    "baselines baselines.json --export exported --name nonuniform-5 -j 0 --json",
    *(f"baselines baselines.json {words.partition(' ')[2]} --json" for words in APPROXIMATIONS),
    "--version",
]


def copy_files(folder):
    """The stored files, and beside them the inputs that only these tests need."""
    import openpyxl

    shutil.copytree(HERE / "files", folder, dirs_exist_ok=True)
    rows = "trip;share;air;junk;train;bus\nМосква;3;0;x;12,4;12\nb;1;25;y;;1\nc;2;7,2;z;3;30\nd;9;1;z;1;1\n"
    Path(folder, "messy.csv").write_bytes(rows.encode("cp1251"))
    Path(folder, "answers.txt").write_text("cat\ncar\nbat\n")
    Path(folder, "guesses.txt").write_text("rib\n")
    Path(folder, "small.toml").write_text('families = ["signpost"]\nsizes = [3]\nmethods = ["ranking"]\n')
    book = openpyxl.Workbook()
    for sheet, values in ((book.active, [5, 5]), (book.create_sheet("second"), [0, 4])):
        for row in (["a", "b"], values, [8, 1]):
            sheet.append(row)
    book.save(Path(folder, "book.xlsx"))


def run(line, typed="quit\n"):
    """The exit code, stdout and stderr of `python -m boxwise`, run in this process."""
    out, err, code = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True), io.StringIO(), 0
    words = patch("sys.argv", ["boxwise", *shlex.split(line)])
    with words, patch("sys.stdin", io.StringIO(typed)), redirect_stdout(out), redirect_stderr(err):
        try:
            runpy.run_module("boxwise", run_name="__main__")
        except SystemExit as stop:
            code = stop.code
    return code, out.buffer.getvalue().decode(), err.getvalue()


def outcome(line):
    """What a script can rely on: the exit code, the JSON, and the cost at the head of a picture or a game."""
    code, out, err = run(line)
    assert "usage:" not in err, err
    if out.startswith("{"):
        return {"code": code, "json": json.loads(out)}
    cost = (
        re.search(r"(?i)expected (?:cost|[a-z ]*reward[a-z ]*) ([\d/]+)", out)
        if line.startswith(("draw", "play"))
        else None
    )
    return {"code": code, "prints": bool(out), "cost": cost and cost[1]}
