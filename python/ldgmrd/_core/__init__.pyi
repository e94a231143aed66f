# The extension module. Each file here describes the one of its name in cpp/bindings.
from . import bounds as bounds
from . import cavity as cavity
from . import container as container
from . import decimation as decimation
from . import embedding as embedding
from . import syndromes as syndromes
from .encoding import *  # noqa: F403
from .graph import *  # noqa: F403

def available_cores() -> int: ...
def simd_level() -> str: ...
def simd_levels() -> list[str]: ...
