"""The example bills that a terms file may carry."""

from collections.abc import Iterator

from pydantic import Field
from pydantic.json_schema import SkipJsonSchema

from yakkan.core.exact import round_down
from yakkan.core.fields import Day, Location, Model, Name, SignedPrice, Text, WholeYen
from yakkan.core.money import yen_text
from yakkan.core.problems import Problem
from yakkan.pricing.engine import price_bill
from yakkan.pricing.exact_bill import ExactBill
from yakkan.pricing.request import PriceRequest
from yakkan.rates.rate import RateSource
from yakkan.terms.errors import PlacedError
from yakkan.terms.model import Terms


class Expected(Model):
    """What the bill must show. What is left out is not compared."""

    total: WholeYen
    kwh: WholeYen | None = None
    charge: WholeYen | None = None
    levy: WholeYen | None = None
    fees: WholeYen | None = None
    tax: WholeYen | None = None
    due_date: Day | None = None
    lines: dict[Name, SignedPrice] = Field(default_factory=dict, description="By code, the sum of its lines.")


class Example(PriceRequest):
    """A price request without `terms`, and the bill that this file must give for it."""

    terms: SkipJsonSchema[Name] = ""
    name: Text | None = Field(None, description="What the example shows, or where its figures come from.")
    expect: Expected


def failures(example: Example, terms: Terms, rates: RateSource) -> Iterator[PlacedError]:
    if example.terms not in ("", terms.id):
        yield ("terms",), "an example is priced by the file that it is in; leave it out"
        return
    if example.period.reading < terms.effective:
        yield ("period", "reading"), f"is before {terms.effective}, from when this version prices bills"
        return
    try:
        bill = price_bill(example, terms, rates)
    except Problem as problem:
        yield from refusal_errors(problem)
        return
    if differences := list(_differences(example.expect, bill)):
        lines = (line.document() for line in bill.lines)
        shown = "".join(f"\n  {n['amount']:>14}  {n['code']}  {n['label']}  {n['working']}" for n in lines)
        named = f"{example.name}: " if example.name else ""
        yield ("expect",), f"{named}{'; '.join(differences)}. The bill is:{shown}"


def refusal_errors(problem: Problem) -> list[PlacedError]:
    return [(_location(fault.field), fault.detail) for fault in problem.errors] or [((), problem.detail)]


def _location(field: str) -> Location:
    steps = field.replace("[", ".").replace("]", "").split(".")
    return tuple(int(step) if step.isdecimal() else step for step in steps if step)


def _differences(expected: Expected, bill: ExactBill) -> Iterator[str]:
    for name in ("total", "kwh", "charge", "levy", "fees", "tax"):
        wanted, got = getattr(expected, name), getattr(bill, name)
        if wanted not in (None, got):
            yield f"{name} is {got:,}, not {wanted:,} ({got - wanted:+,})"
    if expected.due_date not in (None, bill.due_date):
        yield f"due_date is {bill.due_date or 'open'}, not {expected.due_date}"
    for code, wanted in expected.lines.items():
        amounts = [round_down(line.amount) for line in bill.lines if line.code == code]
        if sum(amounts) != wanted:
            got = f"is {yen_text(sum(amounts))}" if amounts else "has no line"
            yield f"{code} {got}, not {yen_text(wanted)}"
