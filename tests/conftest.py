import json
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from boxwise.cli.main import main
from boxwise.model.budget import Budget
from support.budgets import Clock

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
    max_examples=50,
)
settings.load_profile("seeded")


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def clock(monkeypatch):
    """Takes the real clock from every budget in this process. No limit above 0 is reached until `tick` is set."""
    stand_in = Clock()
    monkeypatch.setattr(Budget, "elapsed", lambda budget: stand_in.read(budget))
    return stand_in


@pytest.fixture
def cli(capsys):
    """Runs the command in this process."""

    def run(*words):
        try:
            code = main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
        return Run(code, *capsys.readouterr())

    return run
