import sys
from fractions import Fraction

import pytest

from boxwise import Problem, compare, explain, holdout, score, solve
from boxwise.experiments.baselines.scoring import Scores

PROBLEM = Problem([[10, 30], [40, 12], [25, 20]], costs=2, boxes=["<b>", "c"], scenarios=["<i>", "q", "r"])


def test_frames_keep_fractions_beside_floats():
    pytest.importorskip("pandas")
    frame = compare(PROBLEM, methods="weitzman-full").to_frame().set_index("method")
    assert list(frame.index) == ["optimum", "fixed-order", "weitzman-full"]
    assert (frame.cost_exact["optimum"], frame.cost["optimum"]) == (Fraction(50, 3), 50 / 3)
    assert list(frame.ratio_exact) == [cost / Fraction(50, 3) for cost in frame.cost_exact]
    assert sum(score(PROBLEM, solve(PROBLEM).policy).to_frame().cost_exact) == 50
    assert explain(PROBLEM).to_frame().cost_exact[0] == Fraction(50, 3)
    found = holdout(PROBLEM, methods=[])
    assert list(found.to_frame().held_out_cost_exact) == [trial.held_out.cost for trial in found.trials]


def test_tables_escape_text_and_need_no_pandas(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    scored = score(PROBLEM, solve(PROBLEM).policy)
    assert "<td>&lt;i&gt;</td>" in scored._repr_html_() and "<td>&lt;b&gt;</td>" in explain(PROBLEM)._repr_html_()
    assert "<p>&lt;m&gt; failed on 1" in Scores("<m>", [], {}, {}, {"b": "why"})._repr_html_()
    with pytest.raises(ImportError, match="pip install pandas"):
        scored.to_frame()
