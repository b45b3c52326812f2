import pytest
from release.runs import copy_files


@pytest.fixture(autouse=True)
def no_default_limit_is_reached(clock):
    pass


@pytest.fixture(scope="module")
def shared_copy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    copy_files(folder)
    return folder


@pytest.fixture
def among_files(shared_copy, monkeypatch):
    """Work in a copy of the stored files, which the tests of a module share. So write under new names only."""
    monkeypatch.chdir(shared_copy)
