"""What a container's contents came from, so that they can be given back the same way."""

from dataclasses import dataclass
from typing import Any

import numpy as np

# In the order of the core's enumerations.
SOURCES = ("bits", "values")
KINDS = ("npy", "raw", "text")
SEPARATORS = ("", " ", "\t", ",", ";")
DTYPES = (*(np.dtype(code).newbyteorder("<").str for code in "B?bHhIiQqefdg"), "bfloat16")


def dtype_name(dtype: np.dtype[Any]) -> str:
    """As a form has it. Raises a ValueError for a dtype that no container takes."""
    if dtype.name == "bfloat16":
        return dtype.name
    if dtype.isbuiltin == 2 or dtype.str.replace(">", "<") not in DTYPES:  # 2 is a library's own.
        raise ValueError(
            f"an array of dtype {dtype} cannot be compressed; convert it to float32, or to another "
            "of float16, bfloat16, float64, NumPy's integers and bool"
        )
    return dtype.str


@dataclass(frozen=True)
class Form:
    kind: str
    shape: tuple[int, ...] | None  # None for raw bytes, whose number a pipe does not tell.
    dtype: str = DTYPES[0]
    separator: str = ""  # between the bits of a text
    width: int = 0  # bits on each line of a text; 0 puts all on one
    source: str = "bits"
    masked: bool = False

    def to_core(self) -> tuple[object, ...]:
        shape = self.shape and [min(side, 2**64 - 1) for side in self.shape]
        dtype, order = DTYPES.index(self.dtype.replace(">", "<")), self.dtype.startswith(">")
        separator = SEPARATORS.index(self.separator)
        return dtype, shape, KINDS.index(self.kind), order, separator, self.width

    @staticmethod
    def from_core(fields: dict[str, Any]) -> "Form":
        dtype, shape, kind, big_endian, separator, width = fields["form"]
        name = DTYPES[dtype].replace("<", "<>"[big_endian])
        shape = None if shape is None else tuple(shape)
        source = SOURCES[fields["source"]]
        return Form(
            KINDS[kind], shape, name, SEPARATORS[separator], width, source, fields["masked"]
        )
