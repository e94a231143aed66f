"""Imports point one way, as docs/architecture.md draws them."""

import ast
import re
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[2]
# From the bottom up. A folder may use those before it.
PYTHON = "_core _base theory _files _graph _encoding _syndromes _sources _container cavity"
PYTHON += " experiments plot _codecs _cli"
CPP = "base simd graph bp encoding syndromes sources container cavity"


def python_imports(path, package):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level == len(path.relative_to(package).parts):
            names = [node.module] if node.module else [alias.name for alias in node.names]
            yield from (name.partition(".")[0] for name in names if name != "__version__")


def cpp_includes(path, _):
    return re.findall(r'#include "ldgmrd/(\w+)/', path.read_text(encoding="utf-8"))


def upward(folder, layers, pattern, uses):
    order = layers.split()
    paths = list(folder.glob(pattern))
    assert len(paths) > 40
    return [
        f"{path.relative_to(folder)} uses {used}"
        for path in paths
        for used in uses(path, folder)
        if order.index(used) > order.index(path.relative_to(folder).parts[0])
    ]


def test_python_imports_point_down():
    assert upward(ROOT / "python" / "ldgmrd", PYTHON, "*/**/*.py", python_imports) == []


def test_cpp_includes_point_down():
    assert upward(ROOT / "cpp" / "ldgmrd", CPP, "*/**/*.[hc]*", cpp_includes) == []


def test_no_two_cpp_files_share_a_name():
    folders = ("cpp", "examples", "benchmarks", "fuzz")
    paths = (path for folder in folders for path in (ROOT / folder).rglob("*"))
    names = Counter(path.name for path in paths if path.suffix in (".h", ".cpp"))
    assert len(names) > 100
    assert [name for name, count in names.items() if count > 1] == []
