"""The contracts that a person should look at."""

from collections.abc import Iterator
from datetime import date

from yakkan.core.calendar import DAY, Span
from yakkan.core.problems import Problem
from yakkan.customers.conditions import ReadingsAt, StoredSite, check_priceable, unmet_conditions
from yakkan.customers.contract import StoredContract, terms_on
from yakkan.customers.notices import ReadingDays, check_change
from yakkan.customers.ports import CustomerStore
from yakkan.customers.result import ContractReview
from yakkan.eligibility.result import Check
from yakkan.terms.source import TermsSource


def review_contracts(
    store: CustomerStore, source: TermsSource, readings_at: ReadingsAt, on: date
) -> Iterator[ContractReview]:
    """Gives each contract that, on that day or at its later start, fails a condition or calls for review.

    Each is judged afresh, so a flag goes once the fact that it lacked is stored.
    """
    for supply_point in store.supply_points(Span(on, date.max)):
        site = StoredSite(supply_point, store, readings_at)
        for contract in store.contracts_at(supply_point):
            if on < contract.days.end and (
                review := _review(contract, max(on, contract.days.start), source, site)
            ):
                yield review


def _review(
    contract: StoredContract, day: date, source: TermsSource, site: StoredSite
) -> ContractReview | None:
    state, problem = contract.state_on(day), None
    checks: list[Check] = []
    try:
        terms = terms_on(source, contract.terms, day)
        checks += unmet_conditions(contract, state, Span(day, day + DAY), terms, site)
        check_priceable(contract, state, day, terms)
        # A change that is still to come may have been flagged too.
        for days, each in contract.stretches(Span(day, date.max)):
            if days.start > day:
                checks += (flag for flag in each.flags if flag.rule != "reading_day" and flag not in checks)
            if any(flag.rule == "reading_day" for flag in each.flags):
                known = ReadingDays(site.readings.reading_days(), contract.reading_day)
                before, terms = (
                    contract.state_on(each.start - DAY),
                    terms_on(source, contract.terms, each.start),
                )
                checks += check_change(contract, before, each, terms, known)
    except Problem as refusal:
        problem = refusal.document()
    if not (checks or problem):
        return None
    return ContractReview(
        customer_number=contract.customer_number,
        supply_point=contract.supply_point,
        terms=contract.terms,
        plan=state.plan,
        verdict="ineligible" if problem or any(check.outcome == "fail" for check in checks) else "review",
        checks=tuple(checks),
        problem=problem,
    )
