"""Showing and storing the figures that were read from files."""

from collections.abc import Callable

from yakkan.core.messages import message
from yakkan.core.money import yen_text
from yakkan.core.problems import Problem
from yakkan.rates.inputs import Figures, Input, spot_mean_to_sen
from yakkan.rates.plausibility import warnings_about
from yakkan.rates.request import MAX_INPUTS
from yakkan.rates.result import FileInput, FileInputs, FileOutcomes, InputOutcomes, RefusedInput


def describe_figures(figures: Figures) -> FileInputs:
    """Says what the files hold, and which inputs would be held. It stores nothing."""
    return FileInputs(inputs=tuple(map(_described, figures.inputs)), refused=_refused(figures))


def give_figures(
    figures: Figures, give: Callable[[object], InputOutcomes], *, reason: str | None, dry_run: bool
) -> FileOutcomes:
    """Hands the whole inputs to `give`, as the JSON of an `InputsRequest`, and reports the rest."""
    if len(figures.inputs) > MAX_INPUTS:
        detail = message("at most {limit:,} inputs go at once; give fewer files, or --area", limit=MAX_INPUTS)
        raise Problem("too_large", detail)
    inputs = [given.document() for given in figures.inputs]
    outcomes = give({"inputs": inputs, "reason": reason, "dry_run": dry_run}).inputs if inputs else ()
    return FileOutcomes(dry_run=dry_run, inputs=outcomes, refused=_refused(figures))


def _described(given: Input) -> FileInput:
    figures, warnings = given.figure_texts(), warnings_about(given)
    if "total" in figures:
        figures = {"mean": yen_text(spot_mean_to_sen(given)), **figures}
    return FileInput(
        input=str(given.key),
        state="unlikely" if warnings and not given.confirmed else "ok",
        figures=figures,
        origin=given.origin,
        warnings=warnings,
    )


def _refused(figures: Figures) -> tuple[RefusedInput, ...]:
    return tuple(RefusedInput(input=str(key), detail=cause) for key, cause in figures.refused.items())
