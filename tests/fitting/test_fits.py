import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pollgui import Distribution
from pollgui.fitting.cdf import cdf, quantiles
from pollgui.fitting.describe import from_spread, from_three_points
from pollgui.fitting.diagnostics import diagnose
from pollgui.fitting.fits import rank_fits
from pollgui.fitting.report import fit_sample
from pollgui.fitting.sample import Sample

SHAPES = {
    "gamma": stats.gamma(0.5, scale=3),
    "lognormal": stats.lognorm(0.8, scale=2),
    "weibull": stats.weibull_min(2.5, scale=4),
    "uniform": stats.uniform(1, 3),
    "triangular": stats.triang(0.2, 1, 5),
}


def ours(family):
    shape = SHAPES[family]
    peak = 0.2 if family == "triangular" else 0.5
    return Distribution(shape.mean(), shape.var() / shape.mean() ** 2, family, peak)


@pytest.mark.parametrize("family", SHAPES)
def test_distribution_functions_against_scipy(family):
    chances = np.linspace(0.01, 0.99, 9)
    assert cdf(ours(family), SHAPES[family].ppf(chances)) == approx(chances)
    assert quantiles(ours(family), chances) == approx(SHAPES[family].ppf(chances))


@pytest.mark.parametrize("family", SHAPES)
def test_the_true_family_ranks_first(family):
    values = SHAPES[family].rvs(4000, random_state=1)
    best = rank_fits(Sample(values))[0]
    assert best.distribution.core.family == family
    assert best.distribution.minimum < 0.05 * best.distribution.mean
    assert best.distribution.scv == approx(ours(family).scv, rel=0.08)
    exact = stats.kstest(values, lambda x: cdf(best.distribution, x)).statistic
    assert best.distance == approx(exact, abs=0.004)


def test_differences_in_aic_match_the_ungrouped_likelihood():
    values = stats.gamma(2).rvs(300, random_state=2)
    aic = {fit.distribution.family: fit.aic for fit in rank_fits(Sample(values))}
    gamma = (
        stats.gamma(
            values.mean() ** 2 / (variance := values.var(ddof=1)), scale=variance / values.mean()
        )
        .logpdf(values)
        .sum()
    )
    exponential = stats.expon(scale=values.mean()).logpdf(values).sum()
    assert aic["exponential"] - aic["gamma"] == approx(2 * (gamma - exponential) - 2, abs=2)


def test_descriptions():
    triangle = stats.triang(0.25, 2, 8)
    described = from_three_points(2, 4, 10)
    assert (described.mean, described.variance) == approx((triangle.mean(), triangle.var()))
    assert list(described.parameters.values()) == approx([2, 4, 10])
    assert from_spread(4, 2, "sd") == from_spread(4, 0.5, "cv") == Distribution(4, 0.25)


def test_margins_cover_the_truth():
    samples = [Sample(np.random.default_rng(seed).gamma(4, 1, 500)) for seed in range(300)]
    assert 0.91 < np.mean([abs(s.mean - 4) < s.mean_half_width for s in samples]) < 0.98
    assert 0.90 < np.mean([abs(s.scv - 0.25) < s.scv_half_width for s in samples]) < 0.98


def test_very_much_data_keeps_its_moments_in_a_project():
    values = np.random.default_rng(0).exponential(2, 123_457)
    kept = Sample(values).as_distribution()
    assert len(kept.data) == 5000
    assert (kept.mean, kept.variance) == approx((values.mean(), values.var()), rel=1e-3)


def topics(sample):
    return [warning.partition(":")[0] for warning in diagnose(sample)]


def test_independent_samples_rarely_raise_a_warning():
    random, raised = np.random.default_rng(3), []
    for size in (100, 1000, 5000) * 25:
        for values in (
            random.exponential(600, size),
            random.gamma(9, 200, size),
            random.lognormal(5, 1.1, size),
            random.exponential(np.where(random.random(size) < 0.9, 500, 5000)),
        ):
            raised += [bool(topics(Sample(values))), bool(topics(Sample.between(values.cumsum())))]
    assert np.mean(raised) < 0.03


def test_each_broken_assumption_raises_its_warning():
    random = np.random.default_rng(4)
    values = random.gamma(4, 1, 600)
    assert topics(Sample(values[:20])) == ["Few observations"]
    assert "Trend" in topics(Sample(values * np.linspace(1, 2, 600)))
    assert topics(Sample(values[1:] + values[:-1])) == ["Serial correlation"]
    assert topics(Sample((values / 3).round() + 1)) == ["Many ties"]
    times = random.exponential(300, 6000).cumsum()
    busy = random.random(6000) < 0.6 + 0.4 * np.sin(2 * np.pi * times / 86400)
    assert "Daily cycle" in topics(Sample.between(times[busy]))


@pytest.mark.parametrize(("opens", "days"), [(8, 7), (0, 5), (8, 5)])
def test_nights_and_weekends_can_be_left_out(opens, days):
    times = np.random.default_rng(5).exponential(600, 5000).cumsum()
    working = (times % 86400 > opens * 3600) & (times // 86400 % 7 < days)
    sample = Sample.between(times[working])
    assert topics(sample) == ["Long gaps"]
    report = fit_sample(sample, leave_out_gaps=True)
    assert (report.sample.mean, report.sample.scv) == approx((600, 1), rel=0.08)
    assert report.warnings == []


@pytest.mark.parametrize(
    ("draw", "family"),
    [
        (lambda r: 30 + r.lognormal(1.5, 0.8, 400), "shifted-lognormal"),
        (lambda r: r.gamma(3, 2, 400) * (r.random(400) > 0.3), "gamma-with-zeros"),
        (lambda r: r.normal(r.choice([10, 30], 400), 1), "empirical"),
        (lambda r: np.diff(np.arange(61) * 0.3), "constant"),
    ],
)
def test_the_recommended_fit_keeps_the_mean_and_the_scv(draw, family):
    values = draw(np.random.default_rng(0))
    report = fit_sample(Sample(values))
    best = report.recommended
    assert best.family == family
    assert (best.mean, best.variance) == approx((values.mean(), values.var()), rel=0.01, abs=1e-12)
    assert any("No standard shape" in text for text in report.warnings) == (family == "empirical")
    assert family != "constant" or report.warnings == []
