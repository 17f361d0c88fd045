"""Fuel units from three import prices. Nothing is stored."""

from typing import Any

from yakkan.core.fields import parse
from yakkan.core.money import yen_text
from yakkan.core.problems import Problem
from yakkan.rates.definitions import definitions_for
from yakkan.rates.fuel import fuel_unit
from yakkan.rates.inputs import FUELS, Input, Key
from yakkan.rates.plausibility import doubts
from yakkan.rates.request import AdjustmentRequest
from yakkan.terms.model import Terms
from yakkan.terms.source import TermsSource
from yakkan.terms.unit_prices import FuelFormula
from yakkan.terms.use_cases import terms_in_force, versions_of


def calculate(document: object, source: TermsSource) -> dict[str, Any]:
    request = parse(AdjustmentRequest, document)
    month, prices = request.month, {fuel: getattr(request, fuel) for fuel in FUELS}
    defined = definitions_for(versions_of(source, request.terms), month)
    owners = [terms for terms, unit in defined.values() if isinstance(unit, FuelFormula)]
    terms = (
        max(owners, key=lambda each: each.effective)
        if owners
        else terms_in_force(source, request.terms, month.span.last_day, "month")
    )
    formulas = [unit for unit in _formulas(terms, request) if unit.series(terms.id) in defined]
    if not formulas:
        detail = f"{terms.id} works out no unit price from import prices; `yakkan rates show` lists its units"
        raise Problem.at("terms", detail)

    units = []
    for formula in formulas:
        result, (first, last) = fuel_unit(formula, prices), formula.window.of(month)
        units.append(
            {
                "name": formula.name,
                "series": formula.series(terms.id),
                "label": formula.label,
                "transitional": formula.transitional,
                "value": yen_text(result.value),
                "average_fuel_price": result.average,
                "window": {"first": first, "last": last},
                "clause": formula.clause,
                "working": result.working,
            }
        )
    main = min(units, key=lambda unit: (bool(unit["transitional"]), unit["name"] != "fuel"))
    return {
        **{str(unit["name"]): unit["value"] for unit in units if not unit["transitional"]},
        "terms": terms.id,
        "retailer": terms.retailer,
        "terms_version": terms.effective.isoformat(),
        "month": month,
        "average_fuel_price": main["average_fuel_price"],
        "window": main["window"],
        "units": units,
        "doubts": doubts(Input(Key("import_prices", "", month, month), prices, "request")),
    }


def _formulas(terms: Terms, request: AdjustmentRequest) -> list[FuelFormula]:
    formulas = [unit for unit in terms.unit_prices if isinstance(unit, FuelFormula)]
    area = request.area or (terms.areas[0] if len(terms.areas) == 1 else None)
    for field, value, choices in (("area", area, terms.areas), ("plan", request.plan, tuple(terms.plans))):
        if value not in choices and (value or any(getattr(unit, field) for unit in formulas)):
            raise Problem.at(field, f"must be one of {', '.join(choices)} for {terms.id}")
    return [
        unit
        for unit in formulas
        if terms.unit_price(unit.name, request.plan, area, unit.transitional) is unit
    ]
