"""Which bill a payment settles, and which terms a last bill has. Model-labelled from the terms."""

from itertools import permutations

import pytest

from tests.support.rules import BUNDLED, ENEONE, refused
from yakkan.interest.use_cases import late_interest

AMOUNTS = {"charge": 10000, "levy": 1000}
# Owed on 10 December and due on 6 February; then owed on 20 December and due on 5 February.
REGULAR = {"payment": "direct_debit", "period": {"previous_reading": "2025-11-10", "reading": "2025-12-10"}}
LAST = {
    "payment": "slip",
    "supply_end": "2025-12-20",
    "period": {"previous_reading": "2025-12-10", "reading": "2026-01-09"},
}


@pytest.mark.parametrize("regular", [REGULAR, {"due_date": "2026-02-06", "billable_on": "2025-12-10"}])
def test_a_payment_goes_to_the_bill_that_became_owed_first(regular):
    bills = {"older": {"due_date": "2026-01-06"}, "regular": regular, "last": LAST}
    for order in permutations(bills):
        request = {
            "terms": ENEONE,
            "bills": [AMOUNTS | bills[name] | {"id": name} for name in order],
            "payments": [{"on": "2026-03-01", "amount": 15000}],
            "as_of": "2026-06-01",
        }
        unpaid = {bill.id: bill.unpaid for bill in late_interest(request, BUNDLED).bills}
        assert unpaid == {"older": 0, "regular": 5000, "last": 10000}


@pytest.mark.parametrize(
    ("bill", "code", "field"),
    [
        (REGULAR | {"billable_on": "2025-12-10"}, "invalid_request", "billable_on"),
        ({"due_date": "2026-02-06", "billable_on": "2026-02-07"}, "invalid_request", "billable_on"),
        (
            LAST
            | {
                "supply_end": "2023-06-25",
                "period": {"previous_reading": "2023-06-09", "reading": "2023-07-10"},
            },
            "no_terms_in_force",
            "supply_end",
        ),
    ],
)
def test_refusals(bill, code, field):
    request = {"terms": ENEONE, "paid_on": "2026-06-01"} | AMOUNTS | bill
    assert refused(late_interest, request, BUNDLED) == (code, field)
