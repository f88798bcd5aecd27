"""Whatever a released version offered is still there. The surface may grow, and nothing else."""

import json
from pathlib import Path

import pytest

from tests import surface

RELEASED = json.loads((Path(__file__).parent / "data" / "released_surface.json").read_text())


@pytest.mark.parametrize("name", RELEASED["names"])
def test_names_keep_their_arguments_and_defaults(name):
    then, now = RELEASED["names"][name], surface.names()[name]
    assert set(then.get("bases", ())) <= set(now.get("bases", ()))
    assert then.get("fields") == now.get("fields")
    old, new = then.get("parameters", []), now.get("parameters", [])
    assert [each for each in new if each in old] == old
    for _, kind, default in (each for each in new if each not in old):
        assert kind == "KEYWORD_ONLY" and "empty" not in default


def test_commands_keep_their_flags():
    now = surface.flags()
    for flag, then in RELEASED["flags"].items():
        assert set(then["choices"]) <= set(now[flag]["choices"]), flag
        assert now[flag] | {"choices": []} == then | {"choices": []}, flag
    assert not [flag for flag in now if now[flag]["required"] and flag not in RELEASED["flags"]]


def test_json_keeps_its_keys_and_runs_their_statuses():
    keys, statuses = surface.json_keys()
    for command, paths in RELEASED["json"].items():
        assert set(paths) - set(keys[command]) == set(), command
    assert statuses == RELEASED["statuses"]


@pytest.mark.parametrize("kind", ["sources", "hazards"])
def test_sources_and_hazards_keep_their_names(kind):
    assert set(RELEASED[kind]) <= set(surface.codes()[kind])
