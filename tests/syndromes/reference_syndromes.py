"""The syndrome map of docs/embedding-format.md in plain Python. It shares no code with ldgmrd."""

from collections import defaultdict, deque

LIFT, MOST = 16, 128


def peel(rows, open_columns, limit):
    """The (row, column) pairs that are taken. Closes columns in the set `open_columns`."""
    counts = {r: len(open_columns.intersection(row)) for r, row in enumerate(rows)}
    queues, rows_of = defaultdict(deque), defaultdict(list)
    for r, row in enumerate(rows):
        if counts[r] <= MOST:
            queues[counts[r]].append(r)
            for column in row:
                rows_of[column].append(r)
    taken = []
    while count := next((d for d in range(1, limit + 1) if queues[d]), 0):
        r = queues[count].popleft()
        if counts[r] != count:
            continue
        for column in sorted(open_columns.intersection(rows[r])):
            open_columns.remove(column)
            for other in rows_of[column]:
                counts[other] -= 1
                queues[counts[other]].append(other)
        taken.append((r, column))
    return taken


def peeled_checks(fields):
    """The code bits of each check, and the checks that steps 1 and 2 put in the basis."""
    n, m, lift = (int(fields[name]) for name in ("source_bits", "code_bits", "lift"))
    offsets, columns, shifts = (fields[name].tolist() for name in ("offsets", "columns", "shifts"))
    rows = [columns[begin:end] for begin, end in zip(offsets, offsets[1:])]  # noqa: B905, RUF007
    checks, basis, open_bits = rows, [], set(range(m))
    if lift == LIFT:
        checks = []
        for a in range(n):
            edges = range(offsets[a // LIFT], offsets[a // LIFT + 1])
            bits = (LIFT * columns[e] + (a + shifts[e]) % LIFT for e in edges)
            checks.append([bit for bit in bits if bit < m])
        for row, column in peel(rows[: n // LIFT], set(columns), 1):
            for a in range(LIFT * row, LIFT * row + LIFT):
                if own := [bit for bit in checks[a] if bit // LIFT == column]:
                    basis.append(a)
                    open_bits.remove(own[0])
    return checks, basis + [a for a, _ in peel(checks, open_bits, MOST)]


def syndrome(y, fields):
    """`fields` are the arrays of the graph's .npz file."""
    checks, peeled = peeled_checks(fields)
    equations = {}  # By their highest bit. Bit 0 is the right-hand side, and bit i + 1 code bit i.
    result = []
    for a in peeled + sorted(set(range(len(checks))) - set(peeled)):
        rest = sum(2 << bit for bit in checks[a]) + int(y[a])
        while rest.bit_length() in equations:
            rest ^= equations[rest.bit_length()]
        if rest > 1:
            equations[rest.bit_length()] = rest
        else:
            assert a not in peeled
            result.append(rest)
    return result


def rank(matrix):
    basis = {}
    for row in matrix:
        word = int("0" + "".join(str(int(bit)) for bit in row), 2)
        while word.bit_length() in basis:
            word ^= basis[word.bit_length()]
        if word:
            basis[word.bit_length()] = word
    return len(basis)
