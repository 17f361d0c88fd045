"""What a month does with one contract's period: bills it, leaves its bill, corrects that, or says why not."""

from collections.abc import Sequence
from datetime import date

from yakkan.billing.checks import FailedCheck, failed_check
from yakkan.billing.history import HistoryEntry, JobSource, StoredBill, conflict
from yakkan.billing.month.draft import Draft, compare, draft_of
from yakkan.billing.month.places import Billable
from yakkan.billing.month.point import Point
from yakkan.billing.result import JobResult
from yakkan.billing.rows import MustWait, Row
from yakkan.billing.runs import RunOptions
from yakkan.core.calendar import Span
from yakkan.core.messages import message
from yakkan.core.money import Yen
from yakkan.core.problems import Problem
from yakkan.customers.contract import StoredContract
from yakkan.customers.fees import fees_for
from yakkan.rates.tariff import Tariff


def row_for(
    point: Point,
    billable: Billable,
    name: str | None,
    place: tuple[int, JobSource],
    tariff: Tariff,
    options: RunOptions,
    issued_on: date,
) -> Row | JobResult:
    """Gives the row to bill, or the result of a period whose bill stands. Raises `MustWait` or `Problem`."""

    def row(draft: Draft, correction: str | None = None, failed: Sequence[FailedCheck] = ()) -> Row:
        job = draft.job.model_copy(update={"correction": correction}) if correction else draft.job
        return Row.of_contract(job, draft.basis, *place, [*draft.failed, *failed])

    if bill := billable.bill:
        [issued] = point.stored(bill)
        try:
            compared = compare(
                draft_of(point, billable, name, tariff, options, issued_on, issued), issued, tariff
            )
        except MustWait as wait:
            if issued.basis:
                raise
            if _lacks_fees(issued, billable.contract, tariff):
                detail = message(
                    "bill {number} lacks the fee for the contract's change or end, and cannot be corrected "
                    "yet: {cause}",
                    number=bill.number,
                    cause=wait.detail,
                )
                raise MustWait(wait.code, detail) from None
            return standing(issued.supply_point, bill)  # Its file gave what is not stored.
        if not compared.differs:
            return standing(issued.supply_point, bill)
        if options.correction:
            return row(compared.draft, options.correction)
        why = message(
            "it would now differ, by {yen:+,} yen; if that is right, bill the month with --correct REASON",
            yen=compared.difference,
        )
        raise conflict(bill, why)

    cancellations = point.cancellations_of(billable.contract, billable.days) if billable.period else []
    cancellations = [each for each in cancellations if each.month == options.month]
    if cancellations and not options.correction:
        detail = message(
            "bill {number} of this supply point, for these days, was cancelled; "
            "to bill them after all, bill the month with --customer and --correct REASON",
            number=cancellations[-1].cancels,
        )
        raise Problem("conflict", detail)
    draft = draft_of(point, billable, name, tariff, options, issued_on)
    for each in () if options.correction else point.history.current:
        if each.days.overlap(billable.days).days:
            why = message(
                "this contract holds some of those days; bill {month} with --correct REASON", month=each.month
            )
            raise conflict(each, why)
    # A correction that is made for other bills must not bring back one that staff withdrew.
    if (
        cancellations
        and not cancellations[-1].source.run
        and _is_as_it_was(point, cancellations[-1], draft, tariff)
    ):
        detail = message(
            "this puts back bill {number}, which was cancelled; check that it is owed",
            number=cancellations[-1].cancels,
        )
        return row(draft, options.correction, [failed_check("correction_undone", detail)])
    return row(draft, options.correction if cancellations else None)


def standing(supply_point: str, bill: HistoryEntry) -> JobResult:
    """Makes the result of a bill that stays as it was issued."""
    return JobResult(outcome="already_billed", supply_point=supply_point, number=bill.number)


def _lacks_fees(issued: StoredBill, contract: StoredContract, tariff: Tariff) -> bool:
    """Tells whether a file's bill has no fee at all, though its days cost one."""

    def unknown(days: Span) -> Yen:
        raise MustWait("days_unbilled", message("a settlement is owed"))

    if any(each["kind"] == "fee" for each in issued.job.get("extras", ())):
        return False
    try:
        return bool(fees_for(contract, issued.entry.days, tariff.terms, unknown))
    except MustWait:
        return True


def _is_as_it_was(point: Point, cancellation: HistoryEntry, draft: Draft, tariff: Tariff) -> bool:
    """Tells whether a draft has the figures of a cancelled bill, or differs from it only by its rates."""
    [withdrawn] = point.stored(point.history[cancellation.cancels or 0])
    old, new = withdrawn.job["request"], draft.job.document()["request"]
    has_same_facts = (
        withdrawn.basis is not None
        and withdrawn.basis.readings == draft.basis.readings
        and all(old.get(name) == new.get(name) for name in ("plan", "contract"))
    )
    return has_same_facts or not compare(draft, withdrawn, tariff).differs
