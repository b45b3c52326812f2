import re
import shutil
import subprocess
from fractions import Fraction
from html.parser import HTMLParser

import pytest

from boxwise import InputError, Node, Policy, Problem, TooLarge, draw, evaluate, solve
from boxwise.model.errors import NoPolicy
from support.instances import KINDS, VARIANT_CASES, random_variant

NASTY = ["<script>alert(1)</script>", "a|b *c* `d` [e](f) $g$ &amp; \\", "x\x1b[2J\ny", "www.example.org"]
SHOWN = [name.replace("\x1b", "\\x1b").replace("\n", "\\n") for name in NASTY]


@pytest.fixture
def written(tmp_path):
    def write(subject, ending, **keywords):
        draw(subject, path := tmp_path / f"key.{ending}", **keywords)
        return path.read_text("utf-8")

    return write


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)

    def handle_data(self, data):
        self.texts.append(data)


def read_text(text):
    steps = re.findall(r"^(\d+)\. +Open (\w+).*\n((?: .*\n)+)", text, re.MULTILINE)
    return {int(number): (box, re.findall(r" +(.*?) +-> (.*)", leads)) for number, box, leads in steps}


def read_markdown(text):
    steps = {}
    for number, box, outcomes, target in re.findall(
        r"^\| (?:\*\*(\d+)\*\* )?\| (\w*).*?\| (.*) \| (.*) \|$", text, re.MULTILINE
    ):
        if number:
            steps[int(number)] = box, []
        if steps:
            steps[len(steps)][1].append((outcomes.replace("\\", ""), target))
    return steps


def read_page(text):
    steps = re.findall(r'id="step-(\d+)".*?<bdi>(\w+)(.*?)</section>', text, re.DOTALL)
    lead = r'<span>(.*?)</span><(?:b|a href="#step-(\d+)")>(.*?)<'
    assert all(said == f"go to {link}" for _, link, said in re.findall(lead, text) if link)
    return {int(n): (box, [(seen, said) for seen, _, said in re.findall(lead, leads)]) for n, box, leads in steps}


def holds(outcomes, cell):
    """Whether a reader would follow this lead."""
    if outcomes == "any outcome" or isinstance(cell, str):
        return outcomes == "any outcome" or cell in outcomes.split(", ")
    ends = [[float(end) if end == "inf" else Fraction(end) for end in p.split(" to ")] for p in outcomes.split(", ")]
    return any(end[0] <= cell <= end[-1] for end in ends)


def price(ending, raw, row, seen):
    """What doing as the key says costs in a raw row."""
    if found := re.fullmatch(r"stop: it is (?:one of )?(.*)", ending):
        assert (raw.classes[row] if raw.classes else f"s{row}") in found[1].split(", ")
        return 0
    if ending == "stop: covered":
        assert "*" in seen
        return 0
    if ending.startswith("stop: give up"):
        assert all(value > raw.threshold for value in seen)
        return raw.threshold
    if ending.startswith("stop: take a value"):
        return raw.threshold * (min(seen) > raw.threshold)
    value = min(seen) if ending == "stop: take the best seen" else raw.rows[row][int(re.search(r"\d+", ending)[0])]
    assert raw.threshold is None or value <= raw.threshold
    return value if raw.threshold is None else 0


@pytest.mark.parametrize(("kind", "variants"), [*((kind, "") for kind in KINDS), *VARIANT_CASES])
def test_following_the_key_costs_what_the_result_says(kind, variants, written):
    for seed in range(12):
        raw = random_variant(kind, variants, seed, scenarios=9, boxes=4)
        try:
            result = solve(raw.problem(), "reference")
        except NoPolicy:
            continue
        steps = read_text(text := written(result, "txt"))
        assert steps == read_markdown(written(result, "md")) == read_page(written(result, "html"))
        paid, paths = 0, set()
        for row, cells in enumerate(raw.rows):
            number, target, seen, trail = 0, "go to 1" if steps else text.split(", and ")[-1].strip(), [], []
            while target.startswith("go to"):
                assert number < int(target[6:])
                number = int(target[6:])
                box, leads = steps[number]
                seen.append(cells[int(box[1:])])
                ((outcomes, target),) = [lead for lead in leads if holds(lead[0], seen[-1])]
                trail.append(f"{box} = {outcomes}")
                paid += raw.weights[row] * raw.costs[int(box[1:])]
            paid += raw.weights[row] * price(target, raw, row, seen)
            paths.add(f"{'; '.join(trail) or 'open nothing'} -> {target}")
        assert Fraction(paid) / sum(raw.weights) == result.cost
        assert sorted(paths) == sorted(written(result, "paths").splitlines())


def test_a_policy_that_goes_on_after_a_low_value_is_not_told_to_give_up(written):
    problem = Problem([[1, 9], [9, 9], [9, 1]], "threshold", threshold=5)
    policy = Policy([Node("b0", {"1": 1, "9": 1}), Node("b1", {"1": 2, "9": 2}), Node()])
    assert evaluate(problem, policy).scenario_costs == (2, 7, 2)
    assert "9 -> stop: take a value of at most 5 if one was seen" in written(policy, "txt", problem=problem)


def test_shared_steps_are_written_once_and_their_paths_are_refused(written):
    nodes = [Node(f"b{at}", {"x": at // 2 * 2 + 2, "y": at // 2 * 2 + 3}) for at in range(3_000)]
    policy = Policy([*nodes, Node(), Node(answer=("end",))])
    assert len(read_text(written(policy, "txt"))) == 2_999
    with pytest.raises(TooLarge, match="1,000,000 paths"):
        written(policy, "paths")


def test_a_cycle_has_no_key(written):
    with pytest.raises(InputError, match="cycle"):
        written(Policy([Node("a", {"x": 1}), Node("b", {"x": 0})]), "md")


def nasty_result():
    return solve(Problem([[label] for label in NASTY], "identify", boxes=NASTY[:1], scenarios=NASTY))


def test_names_stay_text(written):
    result, plain = nasty_result(), solve(Problem([[label] for label in "abcd"], "identify"))
    for ending in ("txt", "paths"):
        text = written(result, ending)
        assert all(name in text for name in SHOWN) and "\x1b" not in text
    page = Page(written(result, "html"))
    assert page.tags == Page(written(plain, "html")).tags
    assert all(name in "".join(page.texts) for name in SHOWN)


def test_names_stay_text_in_markdown(written):
    render = pytest.importorskip("markdown_it").MarkdownIt().enable(["table", "strikethrough"]).render
    page = Page(render(written(nasty_result(), "md")))
    assert page.tags == Page(render(written(solve(Problem([[c] for c in "abcd"], "identify")), "md"))).tags
    assert all(name in "".join(page.texts) for name in SHOWN)


def test_a_name_that_could_pass_for_several_is_quoted(written):
    problem = Problem([["red, round"], ["any outcome"], ["green"]], "identify", classes=["a, b", "c", "c"])
    assert written(solve(problem), "paths").splitlines() == [
        'b0 = green, "any outcome" -> stop: it is c',
        'b0 = "red, round" -> stop: it is "a, b"',
    ]


CLICKS = """<iframe src="key.html"></iframe><script>
onload = () => {
  const page = frames[0].document, said = [];
  const visit = () => {
    const count = page.querySelectorAll("#choices button").length;
    if (!count) said.push([...page.querySelectorAll("#trail li, #now")].map((line) => line.textContent).join("/"));
    for (let at = 0; at < count; at++) {
      page.querySelectorAll("#choices button")[at].click();
      visit();
      page.getElementById("back").click();
    }
  };
  visit();
  document.body.textContent = said.join("\\n");
};
</script>"""


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_clicking_through_the_page_gives_every_path(written, tmp_path):
    result = solve(Problem([["x", "p"], ["x", "q"], ["y", "p"]], "identify", scenarios=["ant", NASTY[0], "cat"]))
    written(result, "html")
    (tmp_path / "clicks.html").write_text(CLICKS)
    alone = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path}"]
    command = ["chromium", "--headless", "--no-sandbox", "--allow-file-access-from-files", *alone, "--dump-dom"]
    dump = subprocess.run([*command, (tmp_path / "clicks.html").as_uri()], capture_output=True, text=True, check=True)
    paths = written(result, "paths").replace(" = ", ": ").replace("; ", "/").replace(" -> s", "/S")
    assert "".join(Page(dump.stdout).texts).split("\n")[:3] == paths.splitlines()
