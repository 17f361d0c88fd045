"""One question about a contract."""

from datetime import date
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from yakkan.core.fields import Count, Day, Flag, Model, Name, Size, WholeYen
from yakkan.core.messages import message
from yakkan.terms.lifetime import LeavingReason


class PowerHeld(Model):
    """A stretch with one contract power. It lasts until the next, or until the contract ends or changes."""

    start: Day = Field(alias="from", description="The first day with this contract power.")
    kw: Size = Field(description="The contract power.")
    charges: WholeYen | None = Field(None, description="Its base and energy charges, paid or still to pay.")


class ContractFacts(Model):
    """The contract as it stands. A question asks for only what it needs."""

    supply_start: Day | None = Field(None, description="The first day supplied.")
    options: tuple[Name, ...] = Field((), max_length=20, description="The options that the contract has.")
    reading_day: Annotated[Count, Field(ge=1, le=31)] | None = Field(
        None, description="The day of the month on which metering periods start. 31 is the last."
    )
    power_history: tuple[PowerHeld, ...] = Field(
        (), max_length=120, description="Oldest first, from the start of supply or from over a year back."
    )
    plan_fee: WholeYen | None = Field(None, description="What the plan's own document charges for this.")

    @model_validator(mode="after")
    def _history_runs_forward(self) -> Self:
        if any(later.start <= earlier.start for earlier, later in pairwise(self.power_history)):
            raise ValueError(message("power_history must be in order of `from`, oldest first"))
        if self.supply_start and self.power_history and self.power_history[0].start < self.supply_start:
            raise ValueError(message("power_history must not begin before supply_start"))
        return self


class Question(Model):
    """A question that needs only a day."""

    on: Day = Field(description="The day asked about. It chooses the version of the terms.")


class LeaveQuestion(Question):
    """Asks when a contract can end, and what that costs."""

    on: Day = Field(description="The day on which notice is given.")
    supply_end: Day | None = Field(None, description="The first day not supplied. By default, the earliest.")
    reason: LeavingReason = Field("own_choice", description="Why it ends. Some reasons waive a fee.")
    by_agreement: Flag = Field(False, description="Both sides agree on `supply_end`, whatever the notice.")
    prices_from: Day | None = Field(
        None,
        description="With `price_rise`, the date of the new prices, from which the deadline for objecting "
        "counts. Where objecting ends the contract on that date, it is `supply_end` by default.",
    )

    @model_validator(mode="after")
    def _new_prices_are_the_reason(self) -> Self:
        if self.prices_from and self.reason != "price_rise":
            raise ValueError(message("prices_from is only for the reason price_rise"))
        return self


class ChangeQuestion(Question):
    """Asks when a change of plan or size can take effect, and what that costs."""

    on: Day = Field(description="The day on which notice is given.")
    start: Day | None = Field(None, alias="from", description="The day wished. By default, the earliest.")
    kw: Size | None = Field(None, description="The new contract power, where that changes.")
    by_agreement: Flag = Field(False, description="Both sides agree on `from`, whatever the notice.")


class PriceChangeQuestion(Question):
    """Asks for the deadlines around new prices or terms."""

    on: Day = Field(description="The date of the new prices or terms.")
    announced_on: Day | None = Field(
        None, description="The day on which they were announced, if they have been."
    )


class ArrearsQuestion(Question):
    """Asks how soon supply may be stopped, or the contract ended, for an unpaid bill."""

    on: Day = Field(description="The due date that was missed.")
    notice_on: Day | None = Field(None, description="When the retailer gives notice. By default, at once.")
    other_debt: Flag = Field(
        False, description="What is unpaid is not an electricity charge, but interest, say."
    )


class EvadedMonth(Model):
    """One month of illicit use."""

    correct: WholeYen = Field(description="What the terms would have charged.")
    billed: WholeYen = Field(description="What was charged.")


class PenaltyQuestion(Question):
    """Asks for the penalty for illicit use."""

    on: Day = Field(description="The day on which it was found.")
    months: tuple[EvadedMonth, ...] = Field((), max_length=600, description="Oldest first.")
    span_known: Flag = Field(True, description="False when it is not known for how long it went on.")
    claimed: WholeYen | None = Field(
        None, description="What the grid company claims, where that is passed on."
    )


class ContractRequest(Model):
    """Asks exactly one question about a contract."""

    terms: Name = Field(description="The id of the terms.")
    plan: Name | None = Field(None, description="Required where the answer depends on it.")
    contract: ContractFacts = Field(default_factory=ContractFacts, description="The contract as it stands.")
    start: Question | None = Field(None, description="By when supply starts, if accepted `on` that day.")
    invoice: Question | None = Field(None, description="By when a period read `on` that day is invoiced.")
    renewal: Question | None = Field(None, description="The term that runs `on` that day, and its renewal.")
    leave: LeaveQuestion | None = Field(None, description="When the contract can end, and what that costs.")
    change: ChangeQuestion | None = Field(
        None, description="When a change can take effect, and what that costs."
    )
    price_change: PriceChangeQuestion | None = Field(
        None, description="The deadlines around new prices or terms."
    )
    arrears: ArrearsQuestion | None = Field(None, description="The earliest suspension and termination.")
    penalty: PenaltyQuestion | None = Field(None, description="The penalty for illicit use.")

    @model_validator(mode="after")
    def _asks_one_thing(self) -> Self:
        if sum(isinstance(value, Question) for _, value in self) != 1:
            names = [name for name in type(self).model_fields if name not in ("terms", "plan", "contract")]
            raise ValueError(message("give exactly one of {fields}", fields=", ".join(names)))
        return self

    @property
    def question(self) -> tuple[str, date]:
        """Gives the question's name, and the day that chooses the version of the terms."""
        return next((name, value.on) for name, value in self if isinstance(value, Question))
