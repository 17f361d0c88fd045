"""What template.yaml tells a function, made into adapters."""

import os

from yakkan.platform import aws
from yakkan.platform.storage.dynamodb import DynamoTable
from yakkan.rates.store.rates import StoredRates
from yakkan.rates.tariff import Tariff
from yakkan.terms.store.terms import StoredTerms


def table(variable: str) -> DynamoTable:
    return DynamoTable(aws.client("dynamodb"), os.environ[variable])


def stored_tariff() -> Tariff:
    return Tariff(StoredTerms(table("TERMS_TABLE")), StoredRates(table("RATES_TABLE")))
