"""Calls that a program for the release may make: each public name, and each keyword. They run in a copy of files/."""

import dataclasses
import io
from functools import partial
from pathlib import Path

import numpy as np

import boxwise
from boxwise import Mixture, Node, Policy, Problem, generate, load, load_policy, reductions, solve

LIMITS = {"time_limit": 600, "memory_limit": 200, "threads": 1}
BOXES = [{0: "1/4", 30: "3/4"}, {5: 0.5, 40: 0.5}]
TERMS = {"costs": [1, "1/2"], "boxes": ["x", "y"]}

RULES = {
    "table": "memo budgets shares probes floor parts twins dominance symmetry clairvoyant counting masses chain layers "
    "closed-forms beam vectors",
    "fixed order": "bound dominance exchange pace queue",
    "mixture": "twins clairvoyant budgets independent agreeing concavity",
}
TREE, PHASES = {"depth": 2, "cutoff": 1}, {"oracle": "search", "precision": "1/2"}
# Each method, an instance that it serves, and values for its options.
METHODS = [
    *((name, "pandora", {}) for name in ("search", "reference", "weitzman-partial", "weitzman-full")),
    *((name, "cover", {}) for name in ("set-cover-greedy", "ranking")),
    *((name, "identify", {}) for name in ("tree-greedy", "pair-splitting", "cost-sensitive", "elimination")),
    ("subexponential", "identify", TREE),
    ("subexponential", "identify", {"alpha": "1/2"}),
    ("phases", "pandora", PHASES),
    ("uniform-phases", "pandora", PHASES),
    ("final-boxes", "pandora", {"oracle": "search"}),
    ("threshold-to-cover", "threshold", {"oracle": "ranking"}),
    ("cover-to-pandora", "cover", {"oracle": "search"}),
    ("cover-to-identify", "cover", {"oracle": "tree-greedy"}),
    ("identify-to-cover", "identify", {"oracle": "ranking"}),
    ("pipeline-greedy", "pandora", {"oracle": "elimination", "precision": "1/2"}),
    ("pipeline-subexponential", "pandora", TREE | {"precision": "1/2"}),
    ("pipeline-subexponential", "pandora", {"alpha": "1/2"}),
    ("phases-set-cover", "pandora", {"precision": "1/2"}),
    ("mixture-dp", "mixture-threshold", {"beta": "1/2", "epsilon": "1/4"}),
    ("mixture-phases", "mixture", {"beta": "1/2", "epsilon": "1/4"}),
]
TABLE = {"seed": 2, "scenarios": 4, "boxes": 3, "max_weight": 5, "max_cost": 7}
FAMILIES = {
    "random": TABLE | {"outcomes": 3, "threshold": 4},
    "prices": TABLE | {"levels": 3, "factors": 2, "threshold": 20},
    "faults": TABLE,
    "sets": TABLE | {"max_covers": 2},
    "min-sum": TABLE | {"max_covers": 2},
    "mixture": {"components": 3, "boxes": 2, "outcomes": 2, "max_weight": 5, "max_cost": 7, "threshold": 8},
    "independent": {"boxes": 2, "outcomes": 2, "max_cost": 7, "threshold": 8},
    "noisy-signs": {"components": 3, "boxes": 6, "epsilon": "1/2", "threshold": 50},
    "cover-trap": {"levels": 2},
    "tree-trap": {"levels": 2},
    "uniform-tree-trap": {"levels": 2},
    "signpost": {"scenarios": 3, "problem": "threshold", "threshold": 30},
    "nonuniform": {"scenarios": 4, "epsilon": "1/5"},
    "mastermind": {"pegs": 2, "colours": 2},
    "bulls": {"places": 2, "digits": 3},
    "wordle": {"answers": "answers.txt", "guesses": "guesses.txt"},
}
MESSY = {
    **{"names": "trip", "weights": "share", "ignore": ["junk"], "header": True, "skip": "5", "empty": "inf"},
    **{
        "delimiter": "semicolon",
        "decimal": "comma",
        "encoding": "cp1251",
        "cost": {"air": 2, "train": 1, "bus": "1/2"},
    },
}
HUNT = {"boxes": 2, "trials": 20, "trial_limit": 600, "jobs": 0}


def instance(name="pandora"):
    return load(f"{name}.json")


def policy():
    return load_policy("pandora.policy.json")


def in_order(problem):
    last = len(problem.boxes)
    return boxwise.grow_policy(problem, choose=lambda state: len(state.opened) if len(state.opened) < last else None)


def stop_at_once(problem):
    return Policy([Node()])


def written(item, path="written.json"):
    boxwise.save(item=item, path=path)
    return load(path)


def reported(call):
    """What a call hands to its `progress`."""
    reports = []
    call(progress=lambda *report: reports.append(report))
    return reports


def raised(call):
    """The classes that catch a call's error."""
    classes = ("InputError", "InfeasiblePolicy", "NotApplicable", "TooLarge", "Rejected")
    try:
        call()
    except Exception as error:
        return [isinstance(error, ValueError), *(name for name in classes if isinstance(error, getattr(boxwise, name)))]


def with_json(answer):
    return answer, answer.to_json(), bool(str(answer))


def problem_methods():
    table, repeated = instance(), Problem([[1], [1], [2]], merge=False)
    parts = table.restrict(rows=[0, 2], weights=[1, 3]), table.with_threshold(threshold=4), repeated.merged()
    return table.rows(), table.price(code=1), repeated.scenarios, [(part.weights, part.threshold) for part in parts]


def mixture_methods():
    shops = instance("mixture")
    figures = shops.price(code=1), shops.distribution(component=0, box=1), shops.distance(box=0, first=0, second=1)
    others = shops.with_problem(kind="threshold", threshold=3), shops.with_threshold(threshold=4)
    tables = shops.to_table(), shops.sample(scenarios=4, seed=1)
    return figures, shops.facts(), [other.threshold for other in others], [table.rows() for table in tables]


def policy_methods():
    mine = Policy(nodes=[Node(box="air", next={"0": 1}), Node()])
    graph = mine.to_networkx()
    same = Policy.from_json(document=mine.to_json()) == mine
    return mine, mine.to_json(), same, list(graph.nodes(data=True)), list(graph.edges(data=True))


def states_seen():
    states = []
    boxwise.grow_policy(problem=instance(), choose=lambda state: states.append(state) or (None if state.opened else 0))
    return sorted(states, key=lambda state: (state.opened, state.best))


def own_method():
    """A `Method` of one's own, with an option of its own and the run's budget."""
    seen, reports = [], []

    def run(problem, budget, flavour):
        budget.report(cost=None, lower_bound=None, states=1)
        seen.extend([flavour, budget.expired(), 0 <= budget.elapsed() < budget.remaining()])
        return reductions.run_phases(problem, budget=budget).policy

    mine = type(boxwise.methods()[0])("mine", ("pandora",), run, options=("budget", "flavour"))
    result = solve(instance(), dataclasses.replace(mine, name="renamed"), flavour="mild", progress=reports.append)
    return result, seen, reports[0]


def without_each(rules, name, **keywords):
    return {rule: solve(instance(name), without=[rule], **keywords).cost for rule in RULES[rules].split()}


def reduced(name, kind):
    reduction = getattr(reductions, name)(problem=instance(kind))
    lifted = reduction.lift(policy=in_order(reduction.instance)), reduction.through(oracle=in_order)
    return reduction, reduction.ratio(alpha=2), [boxwise.evaluate(reduction.original, one).cost for one in lifted]


def phases():
    run = reductions.run_phases(problem=instance(), oracle="set-cover-greedy", uniform=True, precision="1/2")
    return run, run.summary(), boxwise.evaluate(instance(), run.policy)


def compared():
    found = boxwise.compare(problem=instance(), methods=["phases", in_order], polish=True, **PHASES, **LIMITS)
    return with_json(found), found["in_order"].to_json(), found["phases"].ratio.to_json()


def scored():
    found = boxwise.score(instance().restrict([0, 1]), policy(), unseen="stop", coarsening=None)
    return found, found.part(rows=[1]).cost, found.summary(), found.to_json()


def held_out():
    keywords = {"seed": 1, "unseen": "nearest", "round_to": 5, "precision": "1/2", "polish": True}
    found = boxwise.holdout(problem=instance("prices"), share="1/3", methods=["phases"], **keywords, **LIMITS)
    return with_json(found), found["optimum"].training.cost


def certified():
    result = boxwise.write_certificate(problem=instance(), policy=in_order(instance()), path="mine.json", **LIMITS)
    verdict = boxwise.verify(path="mine.json", problem=instance())
    return result, verdict.ratio, verdict.digest


def drawn():
    boxwise.draw(subject=policy(), path="drawn.txt", problem=instance(), depth=1, format="dot")
    boxwise.draw(solve(instance()), "drawn.svg")
    return Path("drawn.txt").read_text("utf-8")[:7], "</svg>" in Path("drawn.svg").read_text("utf-8")


def swept():
    plan, reports = {"families": ["prices"], "sizes": [[4, 2]], "methods": ["phases"], "time_limit": 600}, []
    keywords = {"methods": [in_order], "jobs": 1, "scheduler": None, "redo": ["failed"], "progress": reports.append}
    found = boxwise.sweep(plan=plan, output="swept.csv", **keywords)
    found.plot(path="swept.svg")
    rows = [row | {"version": ""} for row in found.rows]
    return found.ran, found.notices, rows, len(found.groups()), found.to_json(), reports[-1], Path("swept.svg").exists()


def baseline():
    (one,) = boxwise.load_baselines(problem="pandora", names="prices-pandora-*", quick=True)[:1]
    return one.name, one.optimum, one.ratio(method=in_order, against="fixed-order", polish=True)


def hunted(method, problem=None, **keywords):
    return boxwise.hunt(method=method, problem=problem, **HUNT | keywords).to_json()


CALLS = {
    "boxwise": lambda: boxwise,
    "boxwise.reductions": lambda: reductions,
    "methods": lambda: {"methods": boxwise.methods()},
    "Problem": lambda: Problem(
        rows=[[0, 12], [25, "inf"]], kind="threshold", weights=[3, 1], threshold=9, scenarios=["a", "b"], **TERMS
    ),
    "Problem of rewards": lambda: Problem(np.array([[1, -2], [1, -2], [0, 4]]), maximize=True, merge=False),
    "Problem's methods": problem_methods,
    "Mixture": lambda: Mixture(
        components=[BOXES, BOXES[::-1]], kind="threshold", weights=[1, 2], threshold=9, names=["p", "q"], **TERMS
    ),
    "Mixture of rewards": lambda: Mixture([BOXES], maximize=True),
    "Mixture.independent": lambda: Mixture.independent(distributions=BOXES, kind="threshold", threshold=9, **TERMS),
    "Mixture's methods": mixture_methods,
    "Policy": policy_methods,
    "State": lambda: (states_seen(), boxwise.State(rows=np.arange(2), best=3, opened=(1,))),
    "Evaluation": lambda: (boxwise.evaluate(problem=instance(), policy=policy()), boxwise.Evaluation(1, (1,))),
    "Result": lambda: boxwise.Result(instance(), "mine", "bounded", 5, 4, policy(), 0.5, True, "interrupt", {"a": 1}),
    "load a messy table": lambda: load(path="messy.csv", **MESSY),
    "load some columns": lambda: load("trips.csv", problem="threshold", threshold=3, columns=["bus", "air"]),
    "load rounded": lambda: load("trips.csv", round_to=5),
    "load binned": lambda: load("rewards.csv", maximize=True, bins=2),
    "load labels": lambda: load(io.StringIO("a,b\nYes,x\nyes,x\nno,*\n"), "identify", fold_labels=True, header=True),
    "load unmerged": lambda: load(io.StringIO("1,2\n1,2\n"), merge=False, header=False),
    "load a sheet": lambda: load("book.xlsx", sheet="second"),
    "save": lambda: [written(instance(), f"written.{ending}").rows() for ending in ("json", "csv", "npz")],
    "solve": lambda: with_json(solve(problem=instance("maximize"), method="search", oracle=None, **LIMITS)),
    "solve in a fixed order": lambda: solve(instance("cover"), fixed_order=True),
    "solve with a function": lambda: solve(instance(), in_order, polish=True, certificate="polished.json"),
    "solve with a Method": own_method,
    "solve with weitzman": lambda: solve(Mixture.independent(BOXES), "weitzman"),
    **{
        f"solve with {method} {', '.join(options)}".strip(): (
            lambda method=method, name=name, options=options: solve(instance(name), method, **options).to_json()
        )
        for method, name, options in METHODS
    },
    **{
        f"solve with ilp {name}": lambda name=name: solve(load("bare.csv"), "ilp", solver=name).to_json()
        for name in ("cpsat", "scip", "highs", "cbc")
    },
    "rules for a table": lambda: without_each("table", "pandora"),
    "rules for a fixed order": lambda: without_each("fixed order", "cover", fixed_order=True),
    "rules for a mixture": lambda: without_each("mixture", "mixture"),
    "compare": compared,
    "compare with progress": lambda: bool(reported(partial(boxwise.compare, instance(), "weitzman-full"))),
    "explain": lambda: with_json(boxwise.explain(subject=instance("threshold"), progress=len, **LIMITS)),
    **{
        f"generate {family}": lambda family=family: written(generate(family=family, **FAMILIES[family]))
        for family in FAMILIES
    },
    "score": scored,
    "holdout": held_out,
    "holdout with bins": lambda: boxwise.holdout(instance("prices"), 0.3, [], bins=2)["optimum"].training.cost,
    "memorisation_warning": lambda: [
        bool(boxwise.memorisation_warning(problem=Problem([[row % size, 1] for row in range(60)]))) for size in (2, 60)
    ],
    "write_certificate": certified,
    "draw": drawn,
    "export_model": lambda: boxwise.export_model(
        problem=instance("cover"), path="model.txt", fixed_order=True, format="mps", whole=True
    ),
    "relaxation_bound": lambda: round(
        boxwise.relaxation_bound(problem=instance("cover"), fixed_order=True, solver="highs", time_limit=600), 4
    ),
    "audit": lambda: with_json(boxwise.audit(statements=["set-cover-greedy"], seed=3, scale="1/100", progress=len)),
    "sweep": swept,
    "load_baselines": baseline,
    "hunt": lambda: with_json(
        boxwise.hunt("tree-greedy", mode="exhaustive", scenarios=3, boxes=2, assume="boxes", jobs=0, output="x.json")
    ),
    "hunt within limits": lambda: hunted(
        "phases", scenarios=3, outcomes=3, max_weight=4, min_cost=0, max_cost=3, max_value=30, repeats=True, **PHASES
    ),
    "hunt at random": lambda: hunted(
        in_order, "threshold", mode="random", values="0,10,inf", threshold=5, shrink=False, polish=True, time_limit=600
    ),
    "hunt with walkers": lambda: hunted(
        "ranking", against="fixed-order", seed=4, walkers=2, slack="1/10", certificate="y.json"
    ),
    "hunt for mixtures": lambda: hunted("mixture-dp", components=2, beta="1/2", trials=4, shrink=False),
    "hunt with progress": lambda: reported(partial(hunted, "ranking"))[-1],
    "hunt a failure": lambda: boxwise.hunt(stop_at_once, "cover", **HUNT).failure,
    "FinalBoxes": lambda: reduced("FinalBoxes", "pandora"),
    "ThresholdToCover": lambda: reduced("ThresholdToCover", "threshold"),
    "CoverToPandora": lambda: reduced("CoverToPandora", "cover"),
    "CoverToIdentify": lambda: reduced("CoverToIdentify", "cover"),
    "IdentifyToCover": lambda: reduced("IdentifyToCover", "identify"),
    "run_phases": phases,
    "InputError": lambda: raised(lambda: load("no such file")),
    "InfeasiblePolicy": lambda: raised(lambda: solve(instance(), stop_at_once)),
    "NotApplicable": lambda: raised(lambda: solve(instance(), "tree-greedy")),
    "TooLarge": lambda: raised(lambda: Mixture.independent(BOXES * 200).to_table()),
    "Rejected": lambda: raised(lambda: boxwise.verify("pandora.certificate.json", instance("prices"))),
}
