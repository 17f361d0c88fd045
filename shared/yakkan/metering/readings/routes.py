"""Readings, for operators."""

from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from yakkan.core.fields import Count, Model, SupplyPoint, parse
from yakkan.metering.readings.ports import HasContract, ReadingStore
from yakkan.metering.readings.reading import ReadingSource
from yakkan.metering.readings.request import Entry, ReadingsRequest, ReadingWithdrawal
from yakkan.metering.readings.result import AddedReadings, ListedReading, ReadingDetail, ReadingList
from yakkan.metering.readings.use_cases import (
    Author,
    add_readings,
    list_readings,
    show_reading,
    withdraw_reading,
)
from yakkan.platform.http.routing import Call, Routes


class ReadingServices(NamedTuple):
    """What the routes of readings work with."""

    store: ReadingStore
    has_contract: HasContract
    now: Callable[[], datetime]

    def author(self, call: Call) -> Author:
        return Author(call.caller or "", self.now())


class _Wanted(Model):
    supply_point: SupplyPoint
    number: Count = 0


routes = Routes[ReadingServices]("operator")


@routes.add(
    "POST",
    "/v1/operator/readings",
    "Store readings, or correct them",
    body=ReadingsRequest,
    problems=("invalid_request", "incomplete_usage", "too_large"),
)
def post_readings(call: Call, services: ReadingServices) -> AddedReadings:
    request, source = parse(ReadingsRequest, call.json()), ReadingSource(kind="request")
    entries = (Entry(row, new.supply_point, new.offer(source)) for row, new in enumerate(request.readings, 1))
    added = add_readings(
        entries, services.store, services.has_contract, services.author(call), request.correction
    )
    return AddedReadings(readings=tuple(added))


@routes.add(
    "GET",
    "/v1/operator/readings/{supply_point}",
    "List a supply point's readings and their revisions",
    problems=("invalid_request", "not_found"),
)
def get_readings(call: Call, services: ReadingServices) -> ReadingList:
    return list_readings(parse(_Wanted, call.path).supply_point, services.store)


@routes.add(
    "GET",
    "/v1/operator/readings/{supply_point}/{number}",
    "One stored reading, with its half hours",
    problems=("invalid_request", "not_found"),
)
def get_reading(call: Call, services: ReadingServices) -> ReadingDetail:
    wanted = parse(_Wanted, call.path)
    return show_reading(wanted.supply_point, wanted.number, services.store)


@routes.add(
    "POST",
    "/v1/operator/readings/{supply_point}/withdrawals",
    "Take back a reading that should never have been stored",
    body=ReadingWithdrawal,
    problems=("invalid_request", "not_found", "conflict", "too_large"),
)
def post_reading_withdrawal(call: Call, services: ReadingServices) -> ListedReading:
    supply_point, wanted = parse(_Wanted, call.path).supply_point, parse(ReadingWithdrawal, call.json())
    return withdraw_reading(supply_point, wanted, services.store, services.author(call))
