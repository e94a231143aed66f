import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from ldgmrd.theory import gaussian_distortion, spectrum_distortion, spectrum_rate


def ar1(rho, angle):
    return (1 - rho**2) / (1 - 2 * rho * np.cos(angle) + rho**2)


ANGLES = 2 * np.pi * (np.arange(20000) + 0.5) / 20000


@pytest.mark.parametrize("variance", [1e-200, 3.0, 1e200])
def test_a_white_spectrum_gives_the_gaussian_bound(variance):
    rates, white = np.array([0, 1e-6, 0.5, 3, 40]), np.full((3, 4, 5), variance)
    errors = gaussian_distortion(rates, variance)
    assert spectrum_distortion(rates, white) == pytest.approx(errors, rel=1e-11, abs=0)
    assert spectrum_rate(errors, white) == pytest.approx(rates, abs=1e-11)


@pytest.mark.parametrize("rho", [0.5, 0.95])
def test_ar1_costs_what_its_innovations_do_at_a_small_error(rho):
    error = 0.9 * (1 - rho) / (1 + rho)
    rate = math.log2((1 - rho**2) / error) / 2
    assert spectrum_rate(error, ar1(rho, ANGLES)) == pytest.approx(rate, rel=1e-10)
    assert spectrum_distortion(rate, ar1(rho, ANGLES)) == pytest.approx(error, rel=1e-10)


@pytest.mark.parametrize("cutoff", [0.05, 0.5, 2.0])
def test_ar1_at_a_large_error_follows_the_integrals(cutoff):
    level = ar1(0.9, cutoff)
    rate = quad(lambda angle: math.log2(ar1(0.9, angle) / level) / 2, 0, cutoff)[0] / math.pi
    error = (cutoff * level + quad(lambda angle: ar1(0.9, angle), cutoff, math.pi)[0]) / math.pi
    assert spectrum_distortion(rate, ar1(0.9, ANGLES)) == pytest.approx(error, rel=1e-5)
    assert spectrum_rate(error, ar1(0.9, ANGLES)) == pytest.approx(rate, rel=1e-4)


@given(st.lists(st.floats(-30, 30), min_size=1, max_size=20), st.floats(1e-3, 10))
def test_the_two_are_inverses(logs, rate):
    spectrum = np.append(np.exp(logs), 0)
    assert spectrum_rate(spectrum_distortion(rate, spectrum), spectrum) == pytest.approx(rate)


def test_the_ends():
    assert spectrum_distortion([0, 1, math.inf], [4, 0]) == pytest.approx([2, 0.125, 0])
    assert spectrum_rate([0, 2.5, math.inf], [4, 0]).tolist() == [math.inf, 0, 0]
    assert spectrum_distortion(1, [0, 0]) == spectrum_rate(0, [0, 0]) == 0


@pytest.mark.parametrize("spectrum", [[], [1, -1], [math.nan], [math.inf]])
def test_a_bad_spectrum_is_named(spectrum):
    with pytest.raises(ValueError, match=r"^spectrum must"):
        spectrum_rate(1, spectrum)
