import gzip
import itertools
import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from file_helpers import seeded
from ldgmrd import Graph, read_xorsat

GRAPH, X = Graph.from_checks([[0, 1, 2], [1, 3], [3]]), [0, 1, 1]
PLAIN = "c three clauses\np cnf 4 3\nx1 -2 3 0\nx-2 -4 0\nx4 0\n"
UNWEIGHTED = {
    "CryptoMiniSat": PLAIN,
    "a space after x": PLAIN.replace("x", "x "),
    "x lines in xnf": PLAIN.replace("cnf", "xnf"),
    "sums in xnf": "p xnf 4 3\n1+-2+3 0\n-2+-4 0\n4 0\n",
    "no header": PLAIN.replace("p cnf 4 3\n", ""),
    "only OR clauses counted": PLAIN.replace("4 3", "4 0"),
    "capitals": PLAIN.upper(),
    "wrapped and joined": "p cnf 4 3\nx1 -2\nc amid\n3 0 x2 4 0 c after\nx4\n0",
    "a variable twice": PLAIN.replace("x4", "x1 -4 -1"),
    "other comments": "# 1\n" + PLAIN.replace("\n", "  // x1 0\n\n% ½\n\t"),
}
WEIGHTED = {
    "after x": "p wcnf 4 3 9\nx 5 1 -2 3 0\nx 9 2 4 0\nx .25 4 0\n",
    "before x": "p wcnf 4 3 9\n5 x1 -2 3 0\n10 x 2 4 0\n0.25 4 0\n",
    "no header": "5 x 1 -2 3 0\nh x 2 4 0\n2.5e-1 4 0\n",
    "sums": "p wcnf 4 3\n5 1+-2+3 0\nh 2+4 0\n0.25 4 0\n",
    "under cnf": "p cnf 4 3\n5 x1 -2 3 0\nh x2 4 0\n0.25 x4 0\n",
}


@pytest.fixture
def read(tmp_path):
    def read_data(data):
        (tmp_path / "f").write_bytes(data.encode() if isinstance(data, str) else data)
        return read_xorsat(tmp_path / "f")

    return read_data


@pytest.mark.parametrize("text", UNWEIGHTED.values(), ids=UNWEIGHTED)
def test_every_spelling_reads_alike(read, text):
    problem = read(text)
    assert (problem.graph, problem.x.tolist(), problem.weights) == (GRAPH, X, None)
    windows = text.replace("\n", "\r\n").encode("utf-16")
    assert read(windows) == read(gzip.compress(text.encode("utf-8-sig"))) == problem


@pytest.mark.parametrize("text", WEIGHTED.values(), ids=WEIGHTED)
def test_every_spelling_of_weights_reads_alike(read, text):
    problem = read(text)
    assert (problem.graph, problem.x.tolist()) == (GRAPH, X)
    assert problem.weights.tolist() == [5, math.inf, 0.25]


def test_a_header_may_count_only_the_plain_clauses(read):
    text = "p cnf 4 1\n2 0\nx1 2 3 0\nx-3 4 0\n"
    with pytest.warns(UserWarning, match="count of 1 .* all 3 clauses") as caught:
        problem = read(text)
    assert caught[0].filename == __file__
    assert problem.graph == Graph.from_checks([[1], [0, 1, 2], [2, 3]])
    assert problem.x.tolist() == [1, 1, 0]
    with pytest.raises(ValueError, match="after 3 clauses, but its header says 2"):
        read(text.replace("4 1", "4 2"))


def test_a_weight_may_be_left_out_or_zero(read):
    assert read("x1 2 0\n3 x1 0\n0 x2 0\n").weights.tolist() == [1, 3, 0]


def test_large_weights_stay_exact(read):
    problem = read(f"p wcnf 1 3 {2**53 + 1}\n{2**53} 1 0\n1 1 0\n{2**53 + 1} -1 0\n")
    assert (problem.cost([0]), problem.cost([1])) == (2**53 + 1, math.inf)


@seeded(40)
@given(
    st.lists(
        st.tuples(st.integers(0, 9), st.lists(st.sampled_from([-3, -2, -1, 1, 2, 3]), max_size=5)),
        min_size=1,
        max_size=6,
    )
)
def test_the_cost_is_that_of_the_formula(read, clauses):
    lines = [f"x {weight} {' '.join(map(str, literals))} 0" for weight, literals in clauses]
    problem = read("\n".join([f"p wcnf 3 {len(clauses)}", *lines]))
    for bits in itertools.product((0, 1), repeat=3):
        false = [w for w, ls in clauses if sum(bits[abs(k) - 1] == (k > 0) for k in ls) % 2 == 0]
        assert (problem.cost(bits), problem.unsatisfied(bits).sum()) == (sum(false), len(false))


def test_a_problem_behaves(read):
    problem = read(WEIGHTED["after x"])
    assert {pickle.loads(pickle.dumps(problem)), read(PLAIN)} == {problem, read(PLAIN)}
    assert problem != read(PLAIN)
    assert repr(problem) == "XorSat(variables=4, clauses=3, weighted, hard=1)"
    with pytest.raises(ValueError, match="4 variables"):
        problem.cost([0, 1])
    with pytest.raises(ValueError, match="read-only"):
        problem.x[0] = 1
    with pytest.raises(TypeError, match="path must be"):
        read_xorsat(0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN.replace("x-2", "-2"), "line 4: '-2 -4 0' is an OR clause"),
        ("p xnf 3 1\n1+2 3 0\n", "line 2: .* is an OR clause"),
        ("p xnf 3 1\n1 2 3 0\n", "line 2: .* is an OR clause"),
        ("p wcnf 3 1\n\n2.5 1 2 0\n", "line 3: .* is an OR clause"),
        ("h 1 2 0\n", "line 1: .* is an OR clause"),
        ("1 2 0\n", "line 1: .* is an OR clause"),
        (PLAIN.replace("3 0", "3"), "line 3: the clause 'x1 -2 3' does not end with 0"),
        (PLAIN[:-3], "line 5: the clause 'x4' does not end"),
        (PLAIN[:-5], "line 4: the file ends after 2 clauses, but its header says 3"),
        (PLAIN + "x1 0\n", "line 6: the file ends after 4 clauses"),
        (PLAIN + PLAIN, "line 7: 'p cnf 4 3' is a header"),
        (PLAIN.replace("-4", "-5"), "line 4: variable 5 is past the header's count of 4"),
        (PLAIN.replace("-4", "4.5"), r"line 4: '4\.5' is not a literal"),
        (PLAIN.replace("-4", "9" * 30), "line 4: '9+.* is not a literal"),
        (PLAIN.replace("cnf", "sat"), "line 2: expected p, then cnf"),
        ("p wcnf 2 2\n3 x1 0\nx 1 2 0\n", "line 3: 'x 1 2 0' needs a weight"),
        ("p wcnf 2 1\nx -1 2 0\n", "line 2: .* needs a weight, not negative"),
        ("p wcnf 2 1\nx 1,5 2 0\n", "line 2: '1,5' is not"),
        ("1e999 x1 0\n", "line 1: a weight of 1e999 is past the limit"),
        ("p cnf 999999999999 1\nx1 0\n", "line 1: .* past the limit"),
        ("p cnf 268435456 1\nx1 0\n", "268435456 variables .* past the limit"),
        ("x999999999999 0\n", "line 1: variable .* past the limit"),
        ("c nothing\n", "line 1: the file holds no clauses"),
        (np.arange(9, dtype="u1").tobytes(), "the file is not text"),
    ],
)
def test_a_fault_gets_its_line(read, text, message):
    with pytest.raises(ValueError, match=f"f: read as DIMACS: {message}"):
        read(text)
