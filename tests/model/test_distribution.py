import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pollgui import Distribution, InputError
from tests.systems import means


@given(means, st.floats(0.001, 0.999) | st.sampled_from([0.5, 1 / 3, 0.25, 0.1]))
def test_erlang_mixture_has_both_moments(mean, scv):
    k, p, rate = Distribution(mean, scv).parameters.values()
    assert 0 <= p <= 1
    assert (p * (k - 1) + (1 - p) * k) / rate == approx(mean)
    assert (p * (k - 1) * k + (1 - p) * k * (k + 1)) / rate**2 == approx(mean**2 * (1 + scv))


@given(means, st.floats(1.001, 1000))
def test_hyperexponential_has_both_moments_and_balanced_means(mean, scv):
    time = Distribution(mean, scv)
    p, fast, slow = time.parameters.values()
    assert p / fast == approx(mean / 2) == (1 - p) / slow
    assert 2 * p / fast**2 + 2 * (1 - p) / slow**2 == approx(mean**2 * (1 + scv))
    assert time.density_at_zero == approx(mean * (p * fast + (1 - p) * slow))


@pytest.mark.parametrize(
    ("time", "density"),
    [
        (Distribution(2, 0.5), 0.0625),
        (Distribution(2, 1), 1),
        (Distribution(2, 0), 0),
        (Distribution(2, 0.5, "gamma"), 0),
        (Distribution(2, 3, "gamma"), 1.5),
        (Distribution(2, 3, "lognormal"), 0),
        (Distribution(2, 1 / 3, "uniform"), 2 / 4),
        (Distribution(2, 0.1, "uniform"), 0),
        (Distribution(2, 0.5, "triangular", peak=0), 2 * 2 / 6),
    ],
)
def test_density_at_zero(time, density):
    assert time.density_at_zero == approx(density)


def test_weibull_with_the_scv_of_a_rayleigh_has_shape_two():
    assert Distribution(1, 4 / math.pi - 1, "weibull").parameters["shape"] == approx(2)


def test_a_family_that_cannot_have_an_scv_is_refused_or_dropped():
    with pytest.raises(InputError, match=r"uniform needs an scv from 0 to 0\.3333"):
        Distribution(1, 0.5, "uniform")
    assert Distribution(1, 0.2, "uniform").with_scv(0.5) == Distribution(1, 0.5)
    assert Distribution(1, 0.2, "gamma").with_scv(0.5) == Distribution(1, 0.5, "gamma")
