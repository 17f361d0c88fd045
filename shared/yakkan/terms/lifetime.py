"""How a contract starts, renews, changes and ends."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from yakkan.core.fields import Flag, Model, Name, Quantity
from yakkan.core.messages import message
from yakkan.terms.billing import Fee
from yakkan.terms.common import Cited
from yakkan.terms.spans import Days, Months

LeavingReason = Literal[
    "own_choice", "price_rise", "force_majeure", "terminated", "not_renewed", "without_cause"
]


class BusinessDays(Cited):
    business_days: Days = Field(description="Bank days, the first day not counted.")


class Term(Cited):
    """The contract runs from the start of supply, and renews for as long again."""

    months: Annotated[Months, Field(ge=1)] = Field(description="The length of each term.")
    notice_days: Days = Field(0, description="Notice against renewal is due this long before the last day.")


class Notice(Cited):
    """The notice that the customer gives, and the day on which it can take effect."""

    days: Days = Field(0, description="How long before it takes effect notice is due.")
    business_days: Flag = Field(False, description="`days` counts bank days.")
    takes_effect: Literal["any_day", "reading_from", "reading_after"] = Field(
        "any_day", description="Any day, or the first reading day from, or after, the day notice runs out."
    )


class LeavingFee(Fee):
    """Owed for leaving within a minimum term."""

    months: Months = Field(description="The minimum term.")
    counted_from: Literal["day", "month"] = Field(
        "day", description="From the first day of supply, or from the first of its month."
    )
    each_term: Flag = Field(False, description="The minimum term starts again with each renewal.")
    plans: tuple[Name, ...] = Field((), description="For these plans only.")
    option: Name | None = Field(None, description="For contracts with this option only.")
    waived_for: tuple[LeavingReason, ...] = Field(("terminated",), description="Reasons that cost nothing.")


class PlanFee(Cited):
    """A plan document may set a fee for leaving or changing; the request gives it."""

    waived_for: tuple[LeavingReason, ...] = Field((), description="Reasons for leaving that cost nothing.")


class Settlement(Cited):
    """Contract power given up within `months` of being taken is repriced at `times` its prices."""

    months: Months = Field(description="How long contract power must be held.")
    times: Annotated[Quantity, Field(ge=1)] = Field(description="Of the base and energy prices.")
    waived_for: tuple[LeavingReason, ...] = Field((), description="Reasons for leaving that cost nothing.")
    consent: Cited | None = Field(None, description="Giving it up so early needs the retailer's consent.")


class PriceChange(Cited):
    """The deadlines around new prices or terms."""

    notice_days: Days | None = Field(None, description="How long before their date they are announced.")
    objection_days_before: Days | None = Field(None, description="Objection is due this long before it.")
    objection_days_after: Days | None = Field(None, description="Objection is due this long after it.")
    from_next_reading: Flag = Field(False, description="They apply from the first reading after their date.")

    @model_validator(mode="after")
    def _one_deadline(self) -> Self:
        if self.objection_days_before is not None and self.objection_days_after is not None:
            raise ValueError(message("give objection_days_before or objection_days_after, not both"))
        return self


class Lifetime(Model):
    start: BusinessDays | None = Field(None, description="Supply starts within so long of acceptance.")
    invoice: BusinessDays | None = Field(
        None, description="The invoice is due within so long of a period's last day."
    )
    term: Term | None = Field(None, description="The contract's term and renewal.")
    leaving: Notice | None = Field(None, description="Notice for leaving.")
    retailer_leaving: Notice | None = Field(
        None, description="The retailer may end the contract without cause, and nothing is owed for that."
    )
    leaving_fees: tuple[LeavingFee, ...] = Field((), description="The first that fits the contract applies.")
    plan_fee: PlanFee | None = Field(
        None, description="A plan document may set a fee for leaving or changing; the request gives it."
    )
    change: Notice | None = Field(None, description="Notice for a change of plan or size.")
    change_fee: Fee | None = Field(None, description="Charged for each change of plan or size.")
    reduction_settlement: Settlement | None = Field(None, description="Owed for reducing early.")
    leaving_settlement: Settlement | None = Field(None, description="Owed for leaving early.")
    price_change: PriceChange | None = Field(None, description="Deadlines around new prices or terms.")

    def clause_waiving(self, reason: LeavingReason) -> str | None:
        """Gives the clause of a fee or settlement that the reason waives, which makes it a way to leave."""
        rules = (*self.leaving_fees, self.leaving_settlement, self.plan_fee)
        return next((rule.clause for rule in rules if rule and reason in rule.waived_for), None)

    @model_validator(mode="after")
    def _renewing_fees_have_a_term(self) -> Self:
        if self.term is None and any(fee.each_term for fee in self.leaving_fees):
            raise ValueError(message("a leaving fee with each_term needs term"))
        return self
