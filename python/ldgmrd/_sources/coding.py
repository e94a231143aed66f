"""The one call of the core's writer of containers."""

from collections.abc import Callable
from typing import Any

from .. import _core
from .._base.progress import Report
from .form import Form
from .settings import Settings

NotBitsError = _core.container.NotBitsError

# The core's Cuts, which tests make small. 0 leaves the choice to it.
BLOCK_VALUES = BATCH_VALUES = BLOCK_BITS = SEGMENT_BLOCKS = FRAME_CODE_BITS = 0


def write(
    entries: "_core.container._Bytes | _core.container._Entries",
    form: Form,
    settings: Settings,
    sink: Callable[[bytes], object],
    report: Report | None,
    *,
    from_file: bool = False,
) -> dict[str, Any]:
    cuts = BLOCK_VALUES, BATCH_VALUES, BLOCK_BITS, SEGMENT_BLOCKS, FRAME_CODE_BITS
    return _core.container.write(entries, form.to_core(), settings, cuts, from_file, sink, report)
