"""Expected verdicts are model-labelled, from the clauses that they name."""

import pytest

from tests.support.customers import ENEONE, EURUS, TELEMARKER, WAKAYAMA, another_point, lacking

REFUSED = "contract_not_allowed"
POWER = another_point(lacking(TELEMARKER, "amperes")) | {"plan": "power", "kw": 10}


def flags(row):
    return [flag["rule"] for flag in row["flags"]]


def review(book, on):
    rows = book.run("customers", "review", "--on", on, "--json").rows()
    return [(row["plan"], row["verdict"], [check["rule"] for check in row["checks"]]) for row in rows]


@pytest.mark.parametrize(
    ("entry", "code", "said"),
    [
        (ENEONE | {"amperes": 35}, REFUSED, "(14(1)"),
        (ENEONE | {"supply_point": WAKAYAMA["supply_point"]}, REFUSED, "北陸エリア限定"),
        (ENEONE | {"remote_island": True}, REFUSED, "離島"),
        (EURUS | {"area": "kyushu"}, REFUSED, "一致しません"),
        (
            lacking(WAKAYAMA, "kva") | {"plan": "house-a", "options": ["long_term"]},
            REFUSED,
            "not long_term (",
        ),
        (ENEONE | {"prices": {"base": 1}}, REFUSED, "prices: "),
        (ENEONE | {"reserve": {"base": 1}}, REFUSED, "reserve: "),
        (ENEONE | {"metering_loss": {}}, REFUSED, "metering_loss"),
        (EURUS | {"equipment": [{"change": "added", "on": "2025-03-03"}]}, REFUSED, "equipment: "),
        (lacking(ENEONE, "amperes"), "invalid_request", "amperes: is required"),
        (lacking(EURUS, "prices"), "invalid_request", "prices: is required"),
        (lacking(EURUS, "kw"), "invalid_request", "demand_history"),
        (ENEONE | {"terms": "nobody"}, "invalid_request", "terms: "),
        (ENEONE | {"plan": "z"}, "invalid_request", "plan: "),
    ],
)
def test_a_contract_that_the_terms_do_not_offer_is_refused(book, entry, code, said):
    assert said in book.refuse(entry, code)
    assert not book.contracts(entry)


def test_a_contract_older_than_its_terms_is_judged_by_their_first_version(book):
    book.refuse(ENEONE | {"supply_start": "2010-01-10", "amperes": 20}, REFUSED)
    book.store(ENEONE | {"supply_start": "2010-01-10"})


def test_a_flag_stays_in_the_report_until_its_fact_is_stored(book):
    assert flags(book.store(lacking(TELEMARKER, "has_supply"))) == ["existing_supply"]
    assert review(book, "2025-06-01") == [("b", "review", ["existing_supply"])]
    book.store(TELEMARKER)
    assert review(book, "2025-06-01") == []


def test_a_previous_holder_shows_that_the_site_has_supply(book):
    book.store(TELEMARKER | {"supply_end": "2025-05-01"})
    tenant = lacking(TELEMARKER, "has_supply") | {"customer_number": "2", "supply_start": "2025-05-01"}
    assert flags(book.store(tenant)) == []


def test_a_change_within_a_period_is_held_against_the_known_reading_days(book):
    book.store(ENEONE)
    book.read(ENEONE, "2025-04-10", "2025-05-12", "2025-06-10")
    change = ENEONE | {"amperes": 40}
    for day in ("2025-05-10", "2025-05-25", "2025-07-25"):
        assert "(38)" in book.refuse(change | {"from": day}, REFUSED)
    assert flags(book.store(change | {"from": "2025-05-12"})) == []
    book.store(change | {"from": "2025-05-25", "payment": "card"})
    assert flags(book.store(change | {"from": "2025-07-11", "amperes": 50})) == ["reading_day"]
    assert review(book, "2025-06-15") == [("b", "review", ["reading_day"])]
    book.read(ENEONE, "2025-06-10", "2025-07-09")
    assert review(book, "2025-07-15") == [("b", "ineligible", [])]


def test_the_contracts_reading_day_serves_where_there_is_no_reading(book):
    book.store(ENEONE | {"reading_day": 10})
    book.refuse(ENEONE | {"amperes": 40, "from": "2025-05-11"}, REFUSED)
    assert flags(book.store(ENEONE | {"amperes": 40, "from": "2025-05-10"})) == []


@pytest.mark.parametrize(
    ("entry", "too_soon", "in_time", "clause"),
    [
        (
            ENEONE | {"notice_on": "2025-10-01"},
            {"supply_end": "2025-10-20"},
            {"supply_end": "2025-10-21"},
            "40(1)",
        ),
        (
            EURUS | {"notice_on": "2025-03-10"},
            {"supply_end": "2025-06-20"},
            {"supply_end": "2025-07-01"},
            "第17条",
        ),
        (
            EURUS | {"notice_on": "2025-03-25", "kw": 700},
            {"from": "2025-05-01"},
            {"from": "2025-06-01"},
            "第17条",
        ),
        (
            EURUS | {"notice_on": "2025-03-01", "prices": EURUS["prices"] | {"base": "1700"}},
            {"from": "2025-06-01"},
            {"from": "2025-07-01"},
            "第17条第4項",
        ),
    ],
)
def test_notice_is_checked_only_where_its_day_is_given(book, entry, too_soon, in_time, clause):
    book.store(ENEONE, EURUS)
    assert clause in book.refuse(entry | too_soon, REFUSED)
    assert book.add(lacking(entry, "notice_on") | too_soon, options=["--check"])[0]["outcome"] == "stored"
    book.store(entry | in_time)


def test_lighting_and_power_at_one_address_stay_under_50_kw(book):
    book.store(TELEMARKER | {"amperes": 60, "address": "例市1-2"})
    power = POWER | {"kw": 44, "address": "例市１－２", "past_use": {"kwh": 100, "days": 30}}
    assert "50 kW" in book.refuse(power, REFUSED)
    for fields in ({"kw": 43}, {"address": "例市9-9"}, {"customer_number": "2"}):
        [row] = book.add(power | fields, options=["--check"])
        assert (row["outcome"], flags(row)) == ("stored", [])


def test_the_combined_limit_counts_only_days_that_both_contracts_hold(book):
    book.store(TELEMARKER | {"amperes": 60, "address": "例市", "supply_end": "2025-06-01"})
    assert "combined" not in flags(
        book.store(POWER | {"kw": 44, "address": "例市", "supply_start": "2025-06-01"})
    )


def test_without_addresses_the_combined_limit_is_left_to_a_person(book):
    assert "combined" in flags(book.store(TELEMARKER | {"amperes": 60}, POWER | {"kw": 44}))


def test_the_load_factor_comes_from_the_readings(book):
    assert flags(book.store(POWER)) == ["load_factor"]
    book.read(POWER, "2025-04-10", "2025-05-10", kwh=900)  # 900 / (30 × 24 × 10) is 12.5%.
    assert review(book, "2025-05-15") == []
    book.read(POWER, "2025-05-10", "2025-06-09", kwh=972)  # 1,872 / (60 × 24 × 10) is 13%.
    assert review(book, "2025-06-15") == [("power", "ineligible", ["load_factor"])]
    assert "負荷率" in book.refuse(POWER | {"from": "2025-06-20", "kw": 9}, REFUSED)
    book.store(POWER | {"from": "2025-06-20", "payment": "card"}, POWER | {"supply_end": "2025-07-01"})
    assert review(book, "2025-07-01") == []
