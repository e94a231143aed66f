"""The examples in the README, the manual and the docstrings run."""

import ast
import doctest
import importlib
import pkgutil
import re
import runpy
from pathlib import Path

import pytest

import ldgmrd

ROOT = Path(__file__).parents[2]


def python_blocks(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
NAMES = [m.name for m in pkgutil.walk_packages(ldgmrd.__path__, "ldgmrd.") if "__" not in m.name]
MODULES = [importlib.import_module(name) for name in ["ldgmrd", *NAMES]]


def docstrings(module):
    """Read from the source: doctest's finder passes over classes that name a public module."""
    source = Path(module.__file__)
    nodes = (
        ast.walk(ast.parse(source.read_text(encoding="utf-8"))) if source.suffix == ".py" else ()
    )
    for node in nodes:
        if isinstance(node, (ast.Module, ast.ClassDef, ast.FunctionDef)):
            name = f"{module.__name__}.{getattr(node, 'name', '')}"
            text = ast.get_docstring(node) or ""
            yield doctest.DocTestParser().get_doctest(text, vars(module), name, str(source), 0)


DOCSTRINGS = [test for module in MODULES for test in docstrings(module) if test.examples]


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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_block_of_code_is_closed(page):
    fences = re.findall(r"^```(.*)", page.read_text(encoding="utf-8"), re.M)
    assert fences[1::2] == [""] * len(fences[0::2])


def anchors(page):
    """As GitHub makes them of headings."""
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_headings(page):
    links = re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)", page.read_text(encoding="utf-8"))
    assert [(to, at) for to, at in links if at not in anchors(page.parent / (to or page))] == []


@pytest.mark.parametrize("docstring", DOCSTRINGS, ids=lambda test: test.name)
def test_docstring_examples_hold(docstring):
    assert doctest.DocTestRunner().run(docstring).failed == 0


def test_quickstart_prints_distortions_above_their_bounds(capsys):
    runpy.run_path(str(ROOT / "examples" / "quickstart.py"))
    figures = re.findall(r"(?:distortion|bound) +(0\.\d+)", capsys.readouterr().out)
    coupled, coupled_bound, tuned, tuned_bound, values, values_bound = map(float, figures)
    assert coupled_bound < tuned_bound < tuned < coupled < 0.117
    assert values_bound < values < 1.02 * values_bound
