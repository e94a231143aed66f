"""Programs written against a release keep working, and what they pickled keeps loading."""

import inspect
import json
import pickle
import pickletools
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import interface
import ldgmrd

GOLDEN = Path(__file__).parents[1] / "golden"


def of_every_release(suffix, read):
    """By the name of the object and then the release, as in "Graph chain 0.1.0"."""
    paths = sorted(GOLDEN.glob(f"pickles/*.{suffix}"))
    return {f"{name} {p.stem}": item for p in paths for name, item in read(p.read_bytes()).items()}


PICKLES = of_every_release("pickle", pickle.loads)
CONTENTS = of_every_release("json", json.loads)


def breaks(released, present):
    """What would stop a call that worked with the released parameters."""
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(present)}
    for place, (name, kind, default) in enumerate(released):
        if name not in now:
            yield f"{name} is gone"
        elif kind != "KEYWORD_ONLY" and now[name][:2] != (place, kind):
            yield f"{name} has moved"
        elif default is not None and now[name][2] != default:
            yield f"{name} has another default"
    known = {name for name, *_ in released}
    for name, kind, default in present:
        if name not in known and default is None and not kind.startswith("VAR"):
            yield f"{name} is new, and must be given"


def test_each_kind_of_break_is_noticed():
    a, b = ["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]
    assert list(breaks([a, b], [a, b, ["c", "KEYWORD_ONLY", "0"]])) == []
    assert list(breaks([a, b], [b])) == ["a is gone", "b has moved"]
    assert list(breaks([b], [[*b[:2], "2"], a])) == [
        "b has another default",
        "a is new, and must be given",
    ]


@pytest.mark.parametrize("release", sorted(GOLDEN.glob("interface/*")), ids=lambda path: path.stem)
def test_released_names_arguments_and_flags_remain(release):
    released, present = json.loads(release.read_text(encoding="utf-8")), interface.surface()
    assert [name for name in released if name not in present] == []
    faults = [f"{name}: {f}" for name in released for f in breaks(released[name], present[name])]
    assert faults == []


def released_part(found, expected):
    """Without the fields that later releases have added."""
    if isinstance(expected, dict):
        return {key: released_part(found[key], expected[key]) for key in expected}
    if isinstance(expected, list):
        return [released_part(*pair) for pair in zip(found, expected, strict=True)]
    return found


@pytest.mark.parametrize("name", CONTENTS)
def test_released_pickles_load_whole(name):
    value = pickle.loads(PICKLES[name])
    assert type(value).__name__ == name.split()[0]
    assert released_part(interface.contents(value), CONTENTS[name]) == CONTENTS[name]
    assert repr(value).strip()


def test_released_pickles_of_functions_load():
    functions = pickle.loads(PICKLES["functions 0.1.0"])
    assert functions[0] is ldgmrd.encode
    assert functions[7] is ldgmrd.theory.shannon_beta
    functions = pickle.loads(PICKLES["functions 0.2.0"])
    released = json.loads((GOLDEN / "interface" / "0.2.0.json").read_text(encoding="utf-8"))
    public = dict(interface.public_objects())
    assert len(functions) > 30
    assert [name for name in functions if name not in released] == []
    assert [name for name, function in functions.items() if function is not public[name]] == []


def test_a_released_pickle_loads_before_ldgmrd_is_imported():
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).positions)"
    stored = PICKLES["Ensemble 0.1.0"]
    assert subprocess.check_output([sys.executable, "-c", code], input=stored) == b"4\n"


@pytest.mark.parametrize("name", CONTENTS)
def test_new_pickles_name_public_modules(name):
    value = pickle.loads(PICKLES[name])
    fresh = pickle.dumps(value)
    words = {word for _, word, _ in pickletools.genops(fresh) if isinstance(word, str)}
    assert {word for word in words if word.startswith("ldgmrd")} <= set(interface.MODULES)
    assert interface.contents(pickle.loads(fresh)) == interface.contents(value)


def test_released_pickles_of_the_codecs_load():
    found = [pickle.loads(PICKLES[f"{name} codec 0.2.0"]) for name in ("numcodecs", "zarr")]
    assert found[0].get_config() == {"id": "ldgmrd", "rate": 3.0, "effort": 2, "seed": 0}
    assert found[1].to_dict()["configuration"] == {"distortion": 0.5, "effort": 5, "seed": 7}
    assert len(found[0].decode(found[0].encode(np.arange(50.0)))) == 50


def test_every_public_class_has_a_public_home():
    classes = {name: value for name, value in interface.public_objects() if inspect.isclass(value)}
    assert [name for name, c in classes.items() if name != f"{c.__module__}.{c.__name__}"] == []
