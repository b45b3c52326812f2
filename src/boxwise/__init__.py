"""Provably optimal adaptive search policies, and approximations measured against them.

The names below are the public interface. Each loads on first use, so that start-up stays quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

_HOMES = {
    "Problem": "core.problem",
    "Mixture": "core.mixture",
    "Policy": "core.policy",
    "Node": "core.policy",
    "State": "core.growth",
    "grow_policy": "core.growth",
    "Evaluation": "core.evaluation",
    "evaluate": "core.evaluation",
    "Result": "core.result",
    "InputError": "core.errors",
    "InfeasiblePolicy": "core.errors",
    "NotApplicable": "core.errors",
    "TooLarge": "core.errors",
    "load": "io.loading",
    "save": "io.saving",
    "draw": "io.drawing",
    "solve": "solving",
    "methods": "registry",
    "compare": "experiments.comparison",
    "explain": "experiments.explain",
    "generate": "experiments.generators",
    "sweep": "experiments.sweep",
    "verify": "certify.verification",
    "write_certificate": "certify.writer",
    "Rejected": "certify.checker",
    "relaxation_bound": "ilp.relaxation",
    "export_model": "ilp.files",
    "load_policy": "io.loading",
    "score": "experiments.holdout_scoring",
    "holdout": "experiments.holdout",
    "memorisation_warning": "experiments.memorisation",
    "audit": "certify.claims",
    "hunt": "experiments.hunt",
    "load_baselines": "experiments.baselines",
}
__all__ = list(_HOMES)

if TYPE_CHECKING:
    from boxwise.certify.checker import Rejected as Rejected
    from boxwise.certify.claims import audit as audit
    from boxwise.certify.verification import verify as verify
    from boxwise.certify.writer import write_certificate as write_certificate
    from boxwise.core.errors import InfeasiblePolicy as InfeasiblePolicy
    from boxwise.core.errors import InputError as InputError
    from boxwise.core.errors import NotApplicable as NotApplicable
    from boxwise.core.errors import TooLarge as TooLarge
    from boxwise.core.evaluation import Evaluation as Evaluation
    from boxwise.core.evaluation import evaluate as evaluate
    from boxwise.core.growth import State as State
    from boxwise.core.growth import grow_policy as grow_policy
    from boxwise.core.mixture import Mixture as Mixture
    from boxwise.core.policy import Node as Node
    from boxwise.core.policy import Policy as Policy
    from boxwise.core.problem import Problem as Problem
    from boxwise.core.result import Result as Result
    from boxwise.experiments.baselines import load_baselines as load_baselines
    from boxwise.experiments.comparison import compare as compare
    from boxwise.experiments.explain import explain as explain
    from boxwise.experiments.generators import generate as generate
    from boxwise.experiments.holdout import holdout as holdout
    from boxwise.experiments.holdout_scoring import score as score
    from boxwise.experiments.hunt import hunt as hunt
    from boxwise.experiments.memorisation import memorisation_warning as memorisation_warning
    from boxwise.experiments.sweep import sweep as sweep
    from boxwise.ilp.files import export_model as export_model
    from boxwise.ilp.relaxation import relaxation_bound as relaxation_bound
    from boxwise.io.drawing import draw as draw
    from boxwise.io.loading import load as load
    from boxwise.io.loading import load_policy as load_policy
    from boxwise.io.saving import save as save
    from boxwise.registry import methods as methods
    from boxwise.solving import solve as solve


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'boxwise' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"boxwise.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
