"""The routes that list the terms and plans that can be priced."""

from yakkan.platform.http.routing import Call, Routes
from yakkan.terms.result import TermsCatalogue, TermsSummary
from yakkan.terms.source import TermsSource
from yakkan.terms.use_cases import describe_terms, list_terms

routes = Routes[TermsSource]("partner")


@routes.add("GET", "/v1/terms", "List the terms and their plans")
def get_all_terms(call: Call, terms: TermsSource) -> TermsCatalogue:
    return list_terms(terms)


@routes.add("GET", "/v1/terms/{terms}", "Describe one retailer's terms", problems=("not_found",))
def get_terms(call: Call, terms: TermsSource) -> TermsSummary:
    return describe_terms(terms, call.path["terms"])
