import re

import pytest

from support.instances import DATA

ROWS = re.findall(r"^\| `(.+)` \| (cost|reward) (\S+) \|$", (DATA / "README.md").read_text(), re.MULTILINE)


def test_every_file_has_a_stated_optimum():
    assert {command.split()[0] for command, _, _ in ROWS} == {path.name for path in DATA.iterdir()} - {"README.md"}


@pytest.mark.parametrize("method", ["search", "reference"])
@pytest.mark.parametrize(("command", "field", "value"), ROWS)
def test_stated_optima(cli, command, field, value, method):
    name, *flags = command.split()
    result = cli("solve", DATA / name, *flags, "--method", method, "--json").json
    assert (result["status"], result[field]) == ("optimal", value)
