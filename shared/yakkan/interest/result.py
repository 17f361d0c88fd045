"""The interest and notice fees on bills that were paid late."""

from datetime import date

from pydantic import Field

from yakkan.core.money import Yen
from yakkan.core.records import Line, Record, is_none
from yakkan.terms.citation import Citation


class LateBill(Record):
    """What one bill owes for being paid late."""

    id: str | None = Field(description="Your own name for the bill, if the request gave one.")
    terms_version: date = Field(
        description="The day from which this bill's version of the terms is in force."
    )
    due_date: date = Field(description="The day by which the bill was to be paid.")
    due_date_clause: str | None = Field(
        description="The provision that sets it. Null if the request gave it."
    )
    days: int = Field(description="How many days bear interest.")
    principal: Yen = Field(description="The part of the charge that bears interest, in yen.")
    principal_working: str = Field(description="How `principal` follows from the charge.")
    interest: Yen = Field(description="The interest in yen.")
    fees: Yen = Field(description="The fees for overdue notices in yen, tax included.")
    unpaid: Yen = Field(description="What is left of the charge on `as_of`, in yen.")
    clause: str = Field(description="The provision that charges the interest, or that exempts the bill.")
    working: str = Field(description="The arithmetic of `interest`.")


class InterestLine(Line):
    """Interest for some days, its rounding, or a notice fee. Only interest has days and a balance."""

    bill: int = Field(description="Which of `bills` it is for, counted from 0.")
    first_day: date | None = Field(
        default=None, exclude_if=is_none, description="The first day that bears this interest."
    )
    last_day: date | None = Field(
        default=None, exclude_if=is_none, description="The last day that bears this interest."
    )
    days: int | None = Field(default=None, exclude_if=is_none, description="How many days that makes.")
    balance: Yen | None = Field(
        default=None, exclude_if=is_none, description="What was unpaid on those days, in yen."
    )


class LateInterest(Citation):
    """The interest and notice fees on one bill or several. It cites the terms of the bill due last."""

    days: int = Field(description="The days that bear interest, summed over the bills.")
    principal: Yen = Field(description="What bears interest in yen, summed over the bills.")
    interest: Yen = Field(description="The interest in yen, summed over the bills.")
    fees: Yen = Field(description="The fees for overdue notices in yen, summed over the bills.")
    unpaid: Yen = Field(description="What is left of the charges on `as_of`, in yen.")
    total: Yen = Field(description="`interest` and `fees` together. It is the sum of `lines`.")
    overpaid: Yen = Field(description="What was paid beyond the charges, in yen.")
    due_date: date | None = Field(description="The bill's due date. Null if there are several bills.")
    clause: str = Field(description="The provisions applied.")
    working: str = Field(description="The arithmetic of `interest`.")
    bills: tuple[LateBill, ...] = Field(description="Each bill, in the request's order.")
    lines: tuple[InterestLine, ...] = Field(description="The amounts, bill by bill.")
