"""A request for late interest: one bill or several, and what was paid when."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from yakkan.core.fields import Count, Day, Flag, Model, Name, Payment, Text, WholeYen
from yakkan.core.messages import message
from yakkan.pricing.request import Period


class Debt(Model):
    """One bill that was paid late, or is still unpaid."""

    id: Text | None = Field(None, description="Your own name for the bill, repeated in the answer.")
    charge: WholeYen | None = Field(None, description="Required. It includes the levy and tax.")
    levy: WholeYen | None = Field(None, description="Required where the terms charge no interest on it.")
    due_date: Day | None = Field(None, description="Taken as it is, and not rolled.")
    billable_on: Day | None = Field(
        None,
        description="With `due_date`, the day on which it became owed. That orders the bills for payment.",
    )
    period: Period | None = Field(None, description="In place of `due_date`, which is then worked out.")
    payment: Payment | None = Field(None, description="The way of paying, where the due date depends on it.")
    supply_end: Day | None = Field(None, description="With `period`, on a last bill.")
    notices: Count = Field(0, description="Overdue notices sent.")
    debited_late_by_retailer: Flag = Field(
        False, description="The retailer itself took the direct debit late."
    )
    other_debt: Flag = Field(False, description="It is not an electricity charge, but a fee, say.")


class PartPayment(Model):
    """Money paid towards the bills. It goes first to the one that became owed first."""

    on: Day = Field(description="The day on which it was paid.")
    amount: Annotated[WholeYen, Field(ge=1)] = Field(description="What went to charges, not to interest.")


class InterestRequest(Debt):
    """Asks for the interest and notice fees on one bill, or on several."""

    terms: Name = Field(description="The id of the terms.")
    bills: Annotated[tuple[Debt, ...], Field(min_length=1, max_length=120)] | None = Field(
        None, description="Several bills, in place of the fields of one."
    )
    payments: tuple[PartPayment, ...] = Field((), max_length=500, description="Part payments.")
    paid_on: Day | None = Field(None, description="The day on which all that is left was paid.")
    as_of: Day | None = Field(None, description="In place of `paid_on`, while something is still unpaid.")

    @model_validator(mode="after")
    def _says_each_thing_once(self) -> Self:
        if self.paid_on and self.as_of:
            raise ValueError(message("give paid_on or as_of, not both"))
        if self.bills and (beside := self.model_fields_set & set(Debt.model_fields)):
            raise ValueError(message("{field} belongs to one bill; move it into bills", field=min(beside)))
        return self

    def debts(self) -> list[tuple[str, Debt]]:
        """Gives each bill, with the prefix of its fields' paths."""
        if self.bills is None:
            return [("", self)]
        return [(f"bills[{index}].", bill) for index, bill in enumerate(self.bills)]
