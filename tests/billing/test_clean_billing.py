"""However a supply point's bills came about, each customer ends up owing what the final facts come to."""

import time
from collections import Counter
from contextlib import ExitStack
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from tests.support.tenants import POINT, asked_and_unsettled, row
from yakkan.apps.backend import open_backend
from yakkan.billing.files.run_file import temporary_run_file
from yakkan.billing.request import CancelRequest
from yakkan.billing.use_cases.cancel import cancel_bill
from yakkan.billing.use_cases.lookup import list_bills, show_bill
from yakkan.billing.use_cases.runs import run_status
from yakkan.billing.use_cases.start import prepare_run, start_run

CUSTOMERS = "ABC"
WHO, KWH, PICK = st.sampled_from(CUSTOMERS), st.sampled_from([100, 200, 350]), st.integers(0, 99)


def bill(backend, jobs):
    with temporary_run_file() as file:
        prepared = prepare_run([(at, each, None) for at, each in enumerate(jobs, 1)], file)
        run = start_run("facts.csv", prepared, backend.runner, datetime.now(UTC))
    assert run_status(backend.billing.runs, run).billed == len(jobs)


def shown(backend):
    bills = backend.billing.bills
    return [show_bill(bills, POINT, each.number).document() for each in list_bills(bills, POINT).bills]


class Tenants(RuleBasedStateMachine):
    """`facts` has the true row for each span of days. A rule changes some, and bills those that changed."""

    @initialize(shuffle=st.randoms(use_true_random=False))
    def begin(self, shuffle):
        self.held = ExitStack()
        self.backend = self.held.enter_context(open_backend(None, None))
        self.shuffle, self.facts, self.reading, self.files = shuffle.shuffle, [], date(2024, 5, 10), 0
        self.bill_months([("A", 200, False)])

    def send(self, *facts, correct=True):
        self.files += 1
        # Each file has an address of its own, so that no row is an earlier row over again.
        marks = {"address": str(self.files)} | ({"correction": f"訂正{self.files}"} if correct else {})
        jobs = [row(**each | marks) for each in facts]
        self.shuffle(jobs)
        bill(self.backend, jobs)

    def pick(self, at):
        return self.facts[at % len(self.facts)]

    @precondition(lambda self: self.reading < date(2026, 1, 1))
    @rule(months=st.lists(st.tuples(WHO, KWH, st.booleans()), min_size=1, max_size=3))
    def bill_months(self, months):
        for who, kwh, carry in months:
            first, self.reading = self.reading, self.reading + timedelta(30)
            self.facts.append(
                {"who": who, "first": first, "reading": self.reading, "kwh": kwh, "carry_over": carry}
            )
        self.send(*self.facts[-len(months) :], correct=False)

    @precondition(lambda self: self.facts)
    @rule(at=PICK, who=st.none() | WHO, kwh=KWH, carry=st.booleans())
    def correct_the_use_or_the_customer(self, at, who, kwh, carry):
        fact = self.pick(at)
        fact |= {"who": who or fact["who"], "kwh": kwh, "carry_over": carry}
        self.send(fact)

    @precondition(lambda self: self.facts)
    @rule(at=PICK, carry=st.booleans())
    def move_out_late(self, at, carry):
        old = self.pick(at)
        if "start" not in old and "end" not in old:
            day, who = old["first"] + timedelta(15), CUSTOMERS[CUSTOMERS.index(old["who"]) - 1]
            new = old | {"who": who, "start": day, "carry_over": carry}
            old["end"] = day
            self.facts.insert(self.facts.index(old) + 1, new)
            self.send(old, new)

    @rule(at=PICK, days=st.sampled_from([-1, 1]))
    def move_a_reading_day(self, at, days):
        whole = (each for each in self.facts if "start" not in each and "end" not in each)
        if pairs := [(one, other) for one, other in pairwise(whole) if one["reading"] == other["first"]]:
            one, other = pairs[at % len(pairs)]
            one["reading"] = other["first"] = one["reading"] + timedelta(days)
            self.send(one, other)

    @precondition(lambda self: self.facts)
    @rule(at=PICK)
    def cancel(self, at):
        self.facts.remove(fact := self.pick(at))
        bills, first = self.backend.billing.bills, fact.get("start", fact["first"])
        listed = list_bills(bills, POINT).bills
        [number] = [e.number for e in listed if e.first_day == first and not (e.replaced_by or e.cancels)]
        request = CancelRequest(supply_point=POINT, number=number, reason="誤請求", user="clerk")
        assert cancel_bill(bills, request, self.backend.canceller, time).cancels == number

    def clean_totals(self):
        if not self.facts:
            return Counter()
        with open_backend(None, None) as clean:
            bill(clean, [row(**each | {"carry_over": False}) for each in self.facts])
            return asked_and_unsettled(shown(clean))[0]

    @invariant()
    def each_customer_owes_what_a_clean_billing_gives(self):
        (asked, unsettled), clean = asked_and_unsettled(shown(self.backend)), self.clean_totals()
        assert [asked[who] + unsettled[who] for who in CUSTOMERS] == [clean[who] for who in CUSTOMERS]

    def teardown(self):
        if hasattr(self, "held"):
            with self.held:  # One more bill each settles everything, so the invoices alone add up.
                self.bill_months([(who, 100, True) for who in CUSTOMERS])
                assert asked_and_unsettled(shown(self.backend))[0] == self.clean_totals()


TestTenants = Tenants.TestCase
TestTenants.settings = settings(max_examples=30, stateful_step_count=12, derandomize=True, deadline=None)
