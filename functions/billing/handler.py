from datetime import datetime

from yakkan.apps.environment import stored_tariff, table
from yakkan.billing.store import book_on
from yakkan.billing.store.refusals import Refusals
from yakkan.billing.worker.jobs import JobHandler
from yakkan.rates.store.rates import StoredRates
from yakkan.rates.tariff import Tariff
from yakkan.terms.store.terms import StoredTerms


def tariff_at(pin: datetime) -> Tariff:
    # The past does not change, so the caches' clock stands still.
    terms, rates = table("TERMS_TABLE"), table("RATES_TABLE")
    return Tariff(StoredTerms(terms, pin, lambda: 0), StoredRates(rates, pin, lambda: 0))


runs = table("RUNS_TABLE")
handler = JobHandler(stored_tariff(), tariff_at, book_on(table("BILLS_TABLE"), runs), Refusals(runs))
