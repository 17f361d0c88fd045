"""What holds of a supply point's history, whatever jobs come and however workers interleave."""

from datetime import UTC, date, datetime, timedelta
from itertools import combinations
from types import SimpleNamespace

from hypothesis import given, settings
from hypothesis import strategies as st

from infra.soak.customers import job, supply_point
from tests.support.books import in_period
from yakkan.apps.backend import open_backend
from yakkan.billing.history import BillHistory, JobSource
from yakkan.billing.store import stores_on
from yakkan.billing.use_cases.bill import bill_job
from yakkan.rates.files.folder import Folder
from yakkan.rates.tariff import Tariff

POINT = supply_point(1)
NOW = datetime(2026, 1, 1, tzinfo=UTC)
TARIFF = Tariff(Folder.bundled(), Folder.bundled())


def made(month, shift, kwh, correction, carry_over):
    start = date(2025, 5, 10) + timedelta(30 * month + shift)
    one = job(1, kwh, correction=correction, carry_over=carry_over)
    return in_period(one, str(start), str(start + timedelta(30)))


NO_CONTRACTS = stores_on(None, None)
JOBS = st.builds(
    made,
    st.integers(0, 2),
    st.sampled_from([0, 0, 0, 5]),
    st.sampled_from([100, 200, 350]),
    st.sampled_from([None, "a", "b"]),
    st.booleans(),
)


def bill(document, bills):
    return bill_job(document, JobSource(NOW), TARIFF, NO_CONTRACTS._replace(bills=bills), NOW)


@settings(max_examples=150)
@given(st.lists(st.tuples(JOBS, st.none() | JOBS), min_size=3, max_size=10))
def test_no_day_is_billed_twice_and_no_yen_is_lost_or_doubled(turns):
    with open_backend(None, None) as backend:
        bills = backend.billing.bills
        for mine, rival in turns:
            waiting = [rival] if rival else []

            def append(*given, waiting=waiting):
                if waiting:  # Another worker gets in between this one's read and its write.
                    bill(waiting.pop(), bills)
                return bills.append(*given)

            bill(mine, SimpleNamespace(entries=bills.entries, bills=bills.bills, append=append))
        history, stored = BillHistory(bills.entries(POINT)), bills.of_supply_point(POINT)

    assert not [pair for pair in combinations(history.current, 2) if pair[0].days.overlap(pair[1].days).days]
    carried = {number for each in history.entries for number in each.carried}
    asked = sum(each.total for each in history.entries if not each.replaces)
    still_to_settle = sum(
        history.difference(each) or 0 for each in history.entries if each.number not in carried
    )
    assert asked + still_to_settle == sum(stored[each.number - 1].bill.total for each in history.current)
