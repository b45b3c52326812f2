"""How long a whole process takes to read large tables, against Python's csv module merely splitting them.

python benchmarks/reading.py
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from measure import measure, print_row

LOAD = "import sys, boxwise; boxwise.load(*sys.argv[1:])"
SPLIT = "import sys, csv; sum(map(len, csv.reader(open(sys.argv[1], newline=''))))"
CONVERT = "import sys, boxwise; boxwise.save(boxwise.load(*sys.argv[2:]), sys.argv[1])"


def write_table(path: Path, scenarios: int, boxes: int, labels: int | None, quote: str = "") -> None:
    """Seeded labels with one cover a row, as in a game, or else decimals with six places."""
    random = np.random.default_rng(0)
    with open(path, "w") as file:
        print("scenario", "weight", *(f"b{box}" for box in range(boxes)), sep=",", file=file)
        for row in range(scenarios):
            if labels is None:
                cells = [f"{value:.6f}" for value in (1000 * random.random(boxes)).tolist()]
            else:
                cells = list(map(str, random.integers(labels, size=boxes).tolist()))
                cells[row % boxes] = "*"
            print(f"{quote}s{row}{quote},1," + ",".join(cells), file=file)


def report(title: str, path: Path, problem: str) -> None:
    run = measure([sys.executable, "-c", LOAD, path, problem])
    if run.code:
        sys.exit(f"reading {title} failed")
    ratio = "-"
    if path.suffix == ".csv":
        ratio = f"{run.cpu_seconds / measure([sys.executable, '-c', SPLIT, path]).cpu_seconds:.1f}"
    print_row(title, f"{path.stat().st_size / 2**20:.0f}", f"{run.cpu_seconds:.1f}", f"{run.peak_mb:.0f}", ratio)


def main() -> None:
    print_row("Table", "File (MB)", "CPU seconds", "Peak (MB)", "Times `csv.reader` alone", header=True)
    with tempfile.TemporaryDirectory() as folder:
        table, packed = Path(folder, "table.csv"), Path(folder, "table.npz")
        write_table(table, 2315, 12972, 243)
        report("2315 by 12972, 243 labels", table, "cover")
        measure([sys.executable, "-c", CONVERT, packed, table, "cover"])
        report("the same as npz", packed, "cover")
        write_table(table, 2315, 12972, 243, quote='"')
        report("the same with quoted names", table, "cover")
        write_table(table, 5040, 5040, 14)
        report("5040 by 5040, 14 labels", table, "cover")
        write_table(table, 10_000, 100, None)
        report("10,000 by 100 distinct decimals", table, "pandora")


if __name__ == "__main__":
    main()
