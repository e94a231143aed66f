"""The one call of the core's writer of containers."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.progress import Report
from .form import Form
from .settings import Settings

NotBitsError = _core.container.NotBitsError

# The core's Cuts, which tests make small. 0 leaves the choice to it.
BLOCK_VALUES = BATCH_VALUES = BOX_VALUES = SLAB_BYTES = 0
BLOCK_BITS = SEGMENT_BLOCKS = FRAME_CODE_BITS = 0


def write(
    entries: "NDArray[Any] | _core.container._Entries",
    form: Form,
    settings: Settings,
    sink: Callable[[bytes], object],
    report: Report | None,
    mask: NDArray[np.bool_] | None = None,
) -> dict[str, Any]:
    """Bits that come in chunks are the command's, whose containers record their dtype."""
    cuts = BLOCK_VALUES, BATCH_VALUES, BOX_VALUES, SLAB_BYTES
    cuts_of_bits = BLOCK_BITS, SEGMENT_BLOCKS, FRAME_CODE_BITS
    data = entries.view(np.uint8) if isinstance(entries, np.ndarray) else entries
    masked = None if mask is None else mask.view(np.uint8)
    return _core.container.write(
        data, masked, form.to_core(), settings, cuts + cuts_of_bits, sink, report
    )
