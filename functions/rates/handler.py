from yakkan.apps.environment import table
from yakkan.platform.cache import briefly_cached
from yakkan.platform.http.handler import HttpHandler
from yakkan.rates.routes import partner as rates
from yakkan.rates.store.rates import StoredRates
from yakkan.terms.store.terms import StoredTerms

history = briefly_cached(StoredRates(table("RATES_TABLE")).history)
handler = HttpHandler().serve(rates.routes, rates.PublishedRates(StoredTerms(table("TERMS_TABLE")), history))
