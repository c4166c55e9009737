"""All that is found out about one sample."""

from dataclasses import dataclass, replace

from pollgui.basics.numbers import brief, grouped, with_margin
from pollgui.fitting.closures import long_gaps
from pollgui.fitting.diagnostics import diagnose
from pollgui.fitting.fits import Fit, is_rejected, rank_fits, rejecting_distance
from pollgui.fitting.sample import Sample
from pollgui.model.distribution import Distribution


@dataclass(frozen=True, eq=False)
class FitReport:
    sample: Sample
    fits: list[Fit]
    diagnoses: list[str]
    """Where the data breaks the model's assumptions, whatever its shape."""
    long_gaps: int
    """How many the data had, whether or not they were left out."""
    notes: list[str]

    @property
    def mean(self) -> float:
        return self.sample.mean

    @property
    def scv(self) -> float:
        return self.sample.scv

    @property
    def recommended(self) -> Distribution:
        return self.fits[0].distribution

    @property
    def warnings(self) -> list[str]:
        return self.warnings_for(self.recommended)

    def scaled(self, factor: float, notes: list[str]) -> "FitReport":
        """In another unit, with notes on how the data was read."""
        fits = [replace(fit, distribution=fit.distribution.scaled(factor)) for fit in self.fits]
        sample = Sample(self.sample.values * factor)
        return replace(self, sample=sample, fits=fits, notes=notes + self.notes)

    def warnings_for(self, chosen: Distribution) -> list[str]:
        """What speaks against the model, and against this shape."""
        sample, warnings = self.sample, list(self.diagnoses)
        bound = brief(rejecting_distance(sample), 2)
        if chosen.family == "empirical":
            if self.fits[0].distribution.family == "empirical":
                warnings.append(
                    f"No standard shape fits: each with the data's SCV is further than {bound} "
                    "from the data, the 5% bound. The data itself is recommended."
                )
            return warnings
        if abs(chosen.scv - sample.scv) > 0.02 * sample.scv:
            warnings.append(
                f"This shape has SCV {brief(chosen.scv, 3)}, but the data {brief(sample.scv, 3)}. "
                "Waits depend on the SCV above all."
            )
        if any(fit.distribution == chosen and is_rejected(fit, sample) for fit in self.fits):
            warnings.append(f"The data rejects this shape: its distance is above {bound}.")
        return warnings

    def __repr__(self) -> str:
        shapes = ", ".join(fit.distribution.shape for fit in self.fits)
        return "\n".join([self.summary(None), f"Shapes, the best first: {shapes}", *self.warnings])

    def summary(self, unit: str | None) -> str:
        sample = self.sample
        mean = with_margin(sample.mean, sample.mean_half_width) + (f" {unit}" if unit else "")
        scv = with_margin(sample.scv, sample.scv_half_width)
        return f"{grouped(len(sample))} values; mean {mean}; SCV {scv} (95% margins)"


def fit_sample(sample: Sample, leave_out_gaps: bool = False) -> FitReport:
    long, notes = long_gaps(sample), []
    if leave_out_gaps and long.any():
        sample, notes = sample.without(long), [f"Left out {grouped(long.sum())} long gaps."]
    return FitReport(sample, rank_fits(sample), diagnose(sample), int(long.sum()), notes)
