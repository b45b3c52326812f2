"""`help()` and `--help` tell all that a function takes, so that no new parameter or option can be left out."""

import dataclasses
import inspect
import pydoc
import re

import pytest

import boxwise
import boxwise.reductions
from boxwise.experiments.hunt.limits import LIMITS
from boxwise.generators.families import FAMILIES
from boxwise.model.keywords import flag, keywords_of
from boxwise.registry.method import Method, load_target
from boxwise.registry.options import MethodOptions

PUBLIC = {name: getattr(module, name) for module in (boxwise, boxwise.reductions) for name in module.__all__}
CALLABLES = [name for name, one in PUBLIC.items() if not (isinstance(one, type) and issubclass(one, Exception))]
OPTIONS = keywords_of(MethodOptions)
PROBLEM = boxwise.Problem([[0, 12], [25, 0]])


def entry(function, name):
    """What the docstring says under a listed keyword."""
    found = re.search(rf"^    {name} \(.+\):\n((?:        .+\n)+)", inspect.getdoc(function), re.MULTILINE)
    return " ".join(found[1].split())


@pytest.mark.parametrize("name", CALLABLES)
def test_each_parameter_has_a_type_and_a_meaning(name):
    signature, text = inspect.signature(PUBLIC[name]), inspect.getdoc(PUBLIC[name])
    for parameter in signature.parameters.values():
        assert parameter.annotation not in (parameter.empty, "Any") or parameter.name == "rows", parameter
        if name not in ("load", "Problem"):  # these two share their keywords, and a test of them
            assert re.search(rf"^    \**{parameter.name}( \(.+\))?:\s+\S", text, re.MULTILINE), parameter
    if inspect.isfunction(PUBLIC[name]) and name != "load":
        assert ("\nReturns:\n" in text) == (signature.return_annotation not in (None, "None"))
        assert "\nRaises:\n" in text or name in ("methods", "memorisation_warning")


def test_the_help_of_a_result_lists_its_fields():
    text = pydoc.render_doc(boxwise.Result, renderer=pydoc.plaintext)
    assert all(f"  {field.name} (" in text for field in dataclasses.fields(boxwise.Result))


def test_independent_boxes_take_the_keywords_of_a_mixture():
    general, independent = map(inspect.signature, (boxwise.Mixture, boxwise.Mixture.independent))
    assert list(general.parameters.values())[1:] == list(independent.parameters.values())[1:]


def test_the_options_are_those_that_the_methods_take():
    assert {name for method in boxwise.methods() for name in method.options} == {*OPTIONS, "budget"}
    for method in boxwise.methods():
        for target in filter(None, (method.run, method.run_mixture, method.run_fixed_order)):
            _, *parameters = inspect.signature(load_target(target)).parameters.values()
            from_solve = ["improve"] * method.starts_greedy
            assert {parameter.name for parameter in parameters} == {*method.options, *from_solve}, target
            for parameter in parameters:
                if parameter.name == "oracle":
                    assert re.search(rf"oracle:? {parameter.default}\b", method.summary)
                elif parameter.name != "budget" and parameter.default:
                    assert f"(default: {parameter.default})" in OPTIONS[parameter.name].meaning


@pytest.mark.parametrize("function", [boxwise.solve, boxwise.compare, boxwise.holdout, boxwise.hunt])
def test_help_gives_each_option_with_the_methods_that_take_it(function):
    for name in OPTIONS:
        takers = entry(function, name).rpartition(" For ")[2].removesuffix(".").split(", ")
        assert takers == [method.name for method in boxwise.methods() if name in method.options]
    assert inspect.signature(function).parameters["solver"].annotation == "str | None"


def test_help_gives_each_parameter_of_each_family_with_its_default():
    for family in FAMILIES.values():
        for name, default in family.parameters.items():
            said = "required" if name in family.required else f"default: {default or 'none'}"
            assert re.search(rf" {family.name}(, [\w-]+)* \({said}\)", entry(boxwise.generate, name))


@pytest.mark.parametrize(("command", "keywords"), [("solve", OPTIONS), ("hunt", LIMITS)])
def test_each_keyword_is_a_flag_with_the_same_meaning(cli, command, keywords):
    text = "".join(cli(command, "--help").out.split())
    for name, keyword in keywords.items():
        assert "".join(f"{flag(name)} {keyword.placeholder or ''} {keyword.meaning}".split()) in text
        assert keyword.meaning[1:] in entry(PUBLIC[command], name)


@pytest.mark.parametrize("name", ["solve", "generate"])
def test_the_defaults_in_a_signature_are_true(name):
    bound = inspect.signature(PUBLIC[name]).bind(PROBLEM if name == "solve" else "faults")
    bound.apply_defaults()
    assert repr(PUBLIC[name](*bound.args, **bound.kwargs)) == repr(PUBLIC[name](bound.args[0]))


def test_your_own_method_keeps_options_of_its_own():
    def open_one(problem, box=0):
        return boxwise.grow_policy(problem, lambda state: None if state.opened else box)

    own = Method("open-one", ("pandora",), open_one, options=("box",))
    assert boxwise.solve(PROBLEM, own, box=1).cost == boxwise.compare(PROBLEM, own, box=1)["open-one"].result.cost == 7
    with pytest.raises(boxwise.InputError, match="has no option 'depth'; it takes box"):
        boxwise.solve(PROBLEM, own, depth=1)


@pytest.mark.parametrize(
    "method", [one for one in boxwise.methods() if not (one.exact and one.run)], ids=lambda m: m.name
)
def test_each_approximation_gives_its_guarantee_its_time_and_its_source(method):
    text = inspect.getdoc(load_target(method.run or method.run_mixture))
    assert all(f"\n{heading}: " in text for heading in ("Guarantee", "Time", "Source"))


def test_an_own_method_s_option_may_share_its_name_with_a_keyword_of_solve():
    def open_one(problem, start):
        return boxwise.grow_policy(problem, lambda state: None if state.opened else start)

    own = Method("open-one", ("pandora",), open_one, options=("start",))
    assert boxwise.solve(boxwise.Problem([[5, 7]]), own, start=1).cost == 8
