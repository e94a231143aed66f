"""What a release promises, as plain data. `python tests/interface.py` prints it, to be kept."""

import argparse
import dataclasses
import hashlib
import importlib
import inspect
import json
from collections.abc import Mapping

import numpy as np

import ldgmrd
from ldgmrd._cli import arguments

MODULES = ("ldgmrd", "ldgmrd.cavity", "ldgmrd.experiments", "ldgmrd.plot", "ldgmrd.theory")


def public_objects():
    for name in MODULES:
        module = importlib.import_module(name)
        for member in module.__all__:
            if not inspect.ismodule(getattr(module, member)):
                yield f"{name}.{member}", getattr(module, member)


def _parameters(function):
    """Each as [name, kind, default], with None for one that must be given."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def surface():
    """The parameters of every public name, and of every flag of the command."""
    found = {}
    for name, value in public_objects():
        found[name] = _parameters(value)
        if not inspect.isclass(value):
            continue
        fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
        found |= {f"{name}.{field.name}": [] for field in fields}
        for member, attribute in inspect.getmembers(value):
            if not member.startswith("_"):
                is_call = inspect.isroutine(attribute)
                found[f"{name}.{member}"] = _parameters(attribute) if is_call else []
    (commands,) = (
        a for a in arguments._parser()._actions if isinstance(a, argparse._SubParsersAction)
    )
    for command, parser in {"": arguments._parser(), **commands.choices}.items():
        for action in parser._actions:
            for flag in action.option_strings or [action.metavar]:
                found[f"$ {command} {flag}"] = []
                found |= {f"$ {command} {flag} {choice}": [] for choice in action.choices or ()}
    return found


def contents(value):
    """All that an object holds, in a form that JSON keeps."""
    if isinstance(value, np.ndarray):
        return [
            value.dtype.str,
            list(value.shape),
            hashlib.sha256(value.tobytes()).hexdigest()[:16],
        ]
    if isinstance(value, ldgmrd.Graph):
        return [value.fingerprint, value.family, value.positions, value.coupling, value.ring]
    if isinstance(value, ldgmrd.Decimation):
        return contents([value.graph, value.beta, value.bits, value.biases.round(6) + 0.0])
    if isinstance(value, ldgmrd.experiments.Table):
        return [contents(row) for row in value]
    if dataclasses.is_dataclass(value):
        return {f.name: contents(getattr(value, f.name)) for f in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {str(key): contents(entry) for key, entry in value.items()}
    if isinstance(value, (list, tuple)):
        return [contents(entry) for entry in value]
    return repr(value)


if __name__ == "__main__":
    lines = [f" {json.dumps(name)}: {json.dumps(entry)}" for name, entry in surface().items()]
    print("{\n" + ",\n".join(lines) + "\n}")
