"""What a revision of the terms would do to each customer's bill.

Both versions price the same usage in the same month, whatever their effective dates, so a difference is the
revision's alone.
"""

from collections.abc import Iterable
from typing import Any

from pydantic import Field

from yakkan.authoring.rates import Figures, RatesUnder
from yakkan.billing.job import Job
from yakkan.core.messages import Message, message
from yakkan.core.money import NO_SEN, Sen, Yen, whole_sen, yen_text
from yakkan.core.problems import Problem
from yakkan.core.records import Amount, MonthText, Record
from yakkan.pricing.engine import price_bill
from yakkan.pricing.exact_bill import ExactBill
from yakkan.pricing.request import PriceRequest
from yakkan.terms.model import Terms
from yakkan.terms.unit_prices import AnyUnitPrice, FuelFormula

_WORDING_AND_SCOPE = {"clause", "reading", "label", "stated_prefix", "area", "plan", "same_as"}


def predecessor(new: Terms, known: Iterable[Terms]) -> Terms | None:
    """Gives the revision or version that it takes over from. Of two with one number, the first counts."""
    earlier = [each for each in known if each.id == new.id and each != new and _order(each) <= _order(new)]
    return max(earlier, key=_order, default=None)


def _order(terms: Terms) -> tuple[int, int]:
    return terms.effective.toordinal(), terms.revision


class RowImpact(Record):
    """What a revision does to the bill of one row of a customer file."""

    row: int = Field(description="Its number in the file.")
    supply_point: str = Field(description="The supply point number.")
    name: str | None = Field(description="The customer's name.")
    plan: str = Field(description="The plan's id.")
    bill_month: MonthText = Field(description="The month that both versions priced.")
    kwh: int = Field(description="The energy billed.")
    before: Yen = Field(description="The total under the old terms.")
    after: Yen = Field(description="The total under the new terms.")
    change: Yen = Field(description="`after` less `before`.")
    lines: dict[str, Amount] = Field(description="By code, how much its lines change.")


class Impact:
    """Prices jobs under an old and a new version of the terms."""

    def __init__(self, old: Terms, new: Terms, figures: Figures) -> None:
        # Transitional prices pass, so it is the regular ones that are compared.
        self.old = old.model_copy(update={"transition": None})
        units, redefined = [], set()
        for unit in new.unit_prices:
            before = old.unit_price(unit.name, unit.plan, unit.area or new.areas[0])
            if before and _formula(before) != _formula(unit):
                redefined.add(unit.series(new.id))
                if isinstance(unit, FuelFormula) and unit.same_as == before.follows:
                    unit = unit.model_copy(update={"same_as": None})  # That series follows the old formula.
            units.append(unit)
        self.new = new.model_copy(update={"transition": None, "unit_prices": tuple(units)})
        self._old_rates = RatesUnder(self.old, figures)
        self._new_rates = RatesUnder(self.new, figures, redefined)
        self._redefined = redefined
        self._dropped = {unit.name for unit in old.unit_prices} - {unit.name for unit in units}

    def of(self, job: Job, row: int) -> RowImpact:
        """Compares a job's two bills. Raises `Problem`, saying which version refused."""
        request = job.request
        before = _priced(request, self.old, self._old_rates, message("under the old terms"))
        stale = self._redefined_for(request)
        given = {n: unit for n, unit in request.unit_prices.items() if n not in stale | self._dropped}
        try:
            after = _priced(
                request.model_copy(update={"unit_prices": given}),
                self.new,
                self._new_rates,
                message("under the new terms"),
            )
        except Problem as problem:
            lacking = problem.errors[0].field.removeprefix("unit_prices.") if problem.errors else ""
            if problem.code == "rate_not_published" and lacking in stale:
                detail = message(
                    "the new terms change how {unit} is worked out, and its inputs for this month "
                    "are missing; put them in rates/",
                    unit=lacking,
                )
                raise Problem(problem.code, detail) from None
            raise
        return RowImpact(
            row=row,
            supply_point=job.supply_point,
            name=job.name,
            plan=request.plan,
            bill_month=before.bill_month,
            kwh=before.kwh,
            before=before.total,
            after=after.total,
            change=Yen(after.total - before.total),
            lines=_line_changes(before, after),
        )

    def _redefined_for(self, request: PriceRequest) -> set[str]:
        new, area = self.new, request.contract.area or self.new.areas[0]
        units = (new.unit_price(name, request.plan, area) for name in {unit.name for unit in new.unit_prices})
        return {unit.name for unit in units if unit and unit.series(new.id) in self._redefined}


def _formula(unit: AnyUnitPrice) -> dict[str, Any]:
    return unit.model_dump(exclude=_WORDING_AND_SCOPE)


def _priced(request: PriceRequest, terms: Terms, rates: RatesUnder, which: Message) -> ExactBill:
    try:
        return price_bill(request, terms, rates)
    except Problem as problem:
        raise problem.within(which) from None


def _line_changes(before: ExactBill, after: ExactBill) -> dict[str, str]:
    changes: dict[str, Sen] = {}
    for sign, bill in ((-1, before), (1, after)):
        for line in bill.lines:
            changes[line.code] = changes.get(line.code, NO_SEN) + sign * whole_sen(line.amount)
    return {code: yen_text(change) for code, change in changes.items() if change}
