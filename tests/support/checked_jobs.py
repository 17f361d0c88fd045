"""Jobs that pass every check, until a test changes something in them."""

POINT, FACTORY = "0500000000000000000001", "0300000000000000000001"
OCT, NOV, DEC = ("2025-10-01", "2025-11-01"), ("2025-10-10", "2025-11-10"), ("2025-11-10", "2025-12-10")
FACTORY_PRICES = {"base": 1650, "peak": 24, "day_summer": 22, "day_other": 21, "night": 15}


def _stated(fields):
    return {name: value for name, value in fields.items() if value is not None}


def job(days=NOV, *, terms="eneone-hokuriku", plan="b", area_code="05", customer="1001", kwh=300, **contract):
    """Any other keyword is `usage`, `units`, `due_date` or a field of the contract."""
    period = {"previous_reading": days[0], "reading": days[1], "due_date": contract.pop("due_date", None)}
    request = {
        "terms": terms,
        "plan": plan,
        "period": _stated(period),
        "usage": contract.pop("usage", {"kwh": kwh}),
        "unit_prices": contract.pop("units", {}),
        "contract": _stated({"amperes": 30} | contract),
    }
    whose = {"supply_point": area_code + POINT[2:], "customer_number": customer, "name": f"例 {customer}"}
    return whose | {"request": request}


def metered(days, previous_index, index, multiplier=1, **more):
    meter = {"previous_index": previous_index, "index": index, "multiplier": multiplier}
    return job(days, kwh=(index - previous_index) * multiplier, **more) | {"meter": meter}


def measured(days, demand, history, night=22400, **more):
    usage = {"bands": {"day_other": 41000, "night": night}, "max_demand_kw": demand, "power_factor": 97}
    contract = {"amperes": None, "area": "tokyo", "prices": FACTORY_PRICES, "demand_history": history}
    # No unit is published before 2026.
    contract |= {"usage": usage, "units": {"fuel": 0} if days[0] < "2026" else {}}
    return job(days, terms="eurus", plan="high", area_code="03", **contract | more)
