"""The examples in the README, the manual and the docstrings run."""

import doctest
import importlib
import pkgutil
import re
import runpy
from pathlib import Path

import pytest

import ldgmrd

ROOT = Path(__file__).parents[1]


def python_blocks(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
NAMES = [m.name for m in pkgutil.walk_packages(ldgmrd.__path__, "ldgmrd.") if "__" not in m.name]
MODULES = [importlib.import_module(name) for name in ["ldgmrd", *NAMES]]
DOCSTRINGS = [t for m in MODULES for t in doctest.DocTestFinder().find(m) if t.examples]


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if python_blocks(page)], ids=lambda page: page.name
)
def test_page_examples_run(page):
    namespace = {"__name__": "__main__"}
    for block in python_blocks(page):
        exec(compile(block, str(page), "exec"), namespace)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("docstring", DOCSTRINGS, ids=lambda test: test.name)
def test_docstring_examples_hold(docstring):
    assert doctest.DocTestRunner().run(docstring).failed == 0


def test_quickstart_prints_distortions_above_their_bounds(capsys):
    runpy.run_path(str(ROOT / "examples" / "quickstart.py"))
    figures = re.findall(r"(?:distortion|bound) +(0\.\d+)", capsys.readouterr().out)
    coupled, coupled_bound, tuned, tuned_bound = map(float, figures)
    assert coupled_bound < tuned_bound < tuned < coupled < 0.117
