from yakkan.apps.environment import stored_tariff, table, tariff_at
from yakkan.billing.store import stores_on
from yakkan.billing.store.refusals import Refusals
from yakkan.billing.worker.jobs import JobHandler

runs = table("RUNS_TABLE")
handler = JobHandler(stored_tariff(), tariff_at, stores_on(table("BILLS_TABLE"), runs), Refusals(runs))
