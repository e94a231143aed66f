"""The arrays with memory that the benchmarks use. They come from packages:

pip install ".[benchmarks]"
apt install libncarg-data ferret-datasets sonic-pi-samples
"""

from collections.abc import Callable
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import pydicom
import skimage.data
import soundfile
from numpy.typing import NDArray

Array = NDArray[Any]
NCAR, FERRET = Path("/usr/share/ncarg/data"), Path("/usr/share/ferret-vis/data")


def variable(path: object, name: str) -> Array:
    with netCDF4.Dataset(str(path)) as dataset:
        return np.ma.filled(dataset[name][...].squeeze(), np.nan)


def gaussian_field(spectrum: Array, seed: int = 7) -> Array:
    """Periodic, with these variances at the frequencies of an FFT."""
    white = np.random.default_rng(seed).standard_normal(spectrum.shape)
    return np.fft.ifftn(np.fft.fftn(white) * spectrum**0.5).real.astype(np.float32)


def squared_wavenumbers(*shape: int) -> Array:
    return sum(k**2 for k in np.meshgrid(*map(np.fft.fftfreq, shape), indexing="ij")) * 4 * np.pi**2


# The constants of the coder were fitted to parts of these, among other arrays ...
TUNED_ON: dict[str, Callable[[], Array]] = {
    "temperature": lambda: variable(NCAR / "nug/rectilinear_grid_3D.nc", "t"),
    "sea ice": lambda: variable(NCAR / "cdf/fice.nc", "fice"),
    "terrain": lambda: variable(NCAR / "cdf/trinidad.nc", "data")[:1024, :1024],
    "camera": skimage.data.camera,
    "guitar": lambda: soundfile.read("/usr/share/sonic-pi/samples/guit_em9.flac", dtype="int16")[0],
}
# ... and to none of these.
HELD_OUT: dict[str, Callable[[], Array]] = {
    "humidity": lambda: variable(NCAR / "nug/rectilinear_grid_3D.nc", "rhumidity"),
    "air by year": lambda: variable(
        files("iris_sample_data") / "sample_data/A1B_north_america.nc", "air_temperature"
    ),
    "MR slice": lambda: pydicom.dcmread(files("data_store") / "data/MR2_UNCR.dcm").pixel_array,
    "astronaut": skimage.data.astronaut,
    "seismogram": lambda: np.loadtxt(
        str(files("obspy") / "signal/tests/data/BW.KW1._.EHZ.D.2011.090_downsampled.asc.gz")
    ),
}
OTHERS: dict[str, Callable[[], Array]] = {
    "ocean": lambda: variable(FERRET / "levitus_climatology.cdf", "TEMP"),
    "wind": lambda: variable(FERRET / "monthly_navy_winds.cdf", "VWND"),
    "turbulence": lambda: gaussian_field((squared_wavenumbers(100, 100, 100) + 0.01) ** (-11 / 6)),
}
RACED = [*TUNED_ON, *HELD_OUT]


@cache
def array(name: str) -> Array:
    return np.ascontiguousarray((TUNED_ON | HELD_OUT | OTHERS)[name]())
