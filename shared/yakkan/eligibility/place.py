"""Checks on where the site is and how it is supplied."""

import re
import unicodedata
from collections.abc import Iterator

from yakkan.core.fields import AREA_NAMES, AREAS, SUPPLY_POINT, Area
from yakkan.eligibility.condition import Condition
from yakkan.eligibility.request import Site
from yakkan.eligibility.result import Check
from yakkan.eligibility.size import ContractSize
from yakkan.terms.conditions import Eligibility, VoltageRule, Wirings
from yakkan.terms.model import Terms
from yakkan.terms.plan import Plan

_SEPARATORS = re.compile(r"[\s\-‐‑–—−ー]")
_VOLTAGES = {"low": "低圧", "high": "高圧", "extra_high": "特別高圧"}
_WIRINGS = {
    "1p2w100": "単相2線式100V",
    "1p2w200": "単相2線式200V",
    "1p3w": "単相3線式100V/200V",
    "3p3w": "3相3線式200V",
}


def place_checks(site: Site, terms: Terms, plan: Plan, rules: Eligibility) -> Iterator[Check]:
    """Checks the area, the supply point number, and whether the terms serve such a place."""
    clause = (rules.area or plan).clause
    numbered = _area_of_number(site.supply_point or "")
    yield _area(site.area or numbered, terms, clause)
    if site.supply_point is not None:
        yield _supply_point(numbered, site.area, rules.supply_point.clause if rules.supply_point else clause)
    if rules.no_remote_islands:
        yield _remote_island(site.remote_island, rules.no_remote_islands.clause)
    if rules.existing_supply:
        yield _existing_supply(site.has_supply, rules.existing_supply.clause)


def _area(area: Area | None, terms: Terms, clause: str) -> Check:
    everywhere = set(terms.areas) == set(AREAS)
    limit = "全国" if everywhere else "・".join(AREA_NAMES[each] for each in terms.areas)
    name = area and AREA_NAMES[area]
    condition = Condition("area", clause, limit, name)
    if area is None and everywhere:
        return condition.check("pass", "全国のエリアでお申し込みいただけます。")
    if area is None:
        return condition.lacks("ご使用場所のエリア", "area")
    if area in terms.areas:
        return condition.check("pass", f"{name}エリアは供給の対象です。")
    return condition.check("fail", f"{limit}エリア限定のため、{name}エリアは対象外です。")


def _area_of_number(number: str) -> Area | None:
    digits = _SEPARATORS.sub("", unicodedata.normalize("NFKC", number))
    return AREAS[int(digits[:2]) - 1] if SUPPLY_POINT.fullmatch(digits) else None


def _supply_point(numbered: Area | None, stated: Area | None, clause: str) -> Check:
    value = numbered and f"{AREA_NAMES[numbered]}エリアの番号"
    condition = Condition("supply_point", clause, "22桁の数字（先頭2桁はエリアの番号）", value)
    if numbered is None:
        text = "供給地点特定番号は、01〜10で始まる22桁の数字です。検針票でお確かめください。"
        return condition.check("fail", text)
    if stated and stated != numbered:
        text = f"供給地点特定番号が{value}で、ご使用場所（{AREA_NAMES[stated]}エリア）と一致しません。"
        return condition.check("fail", text)
    return condition.check("pass", f"供給地点特定番号は{value}です。")


def _remote_island(is_remote: bool, clause: str) -> Check:
    condition = Condition("remote_island", clause, "離島以外", "離島" if is_remote else "離島以外")
    if is_remote:
        return condition.check("fail", "離島は供給の対象外です。")
    return condition.check("pass", "ご使用場所は離島ではありません。")


def _existing_supply(has_supply: bool | None, clause: str) -> Check:
    value = None if has_supply is None else "供給中" if has_supply else "供給なし"
    condition = Condition("existing_supply", clause, "供給中", value)
    if has_supply is None:
        return condition.lacks("現在電気をご契約中かどうか", "has_supply")
    if has_supply:
        return condition.check("pass", "すでに電気の供給を受けています。")
    return condition.check("fail", "すでに電気の供給を受けている場所に限り、お申し込みいただけます。")


def voltage_check(site: Site, plan: Plan, size: ContractSize | None, rule: VoltageRule) -> Check:
    """Checks that the site is supplied at the plan's voltage, or is of a size to be."""
    # Only a low-voltage contract is sized in amperes or kVA, or has one of these wirings.
    evidently_low = site.amperes or site.kva or site.breaker or site.wiring
    voltage = site.voltage or ("low" if evidently_low else None)
    value, limit = voltage and _VOLTAGES[voltage], _VOLTAGES[plan.voltage]
    boundary = ContractSize("kw", rule.low_below_kw)
    check = Condition("voltage", rule.clause, limit, value).check
    if voltage and voltage != plan.voltage:
        return check("fail", f"{limit}向けのプランのため、{value}のご使用場所は対象外です。")
    if size and plan.voltage == "low" and not plan.size and size.kw >= boundary.kw:
        return check("review", f"低圧での供給は原則として{boundary}未満のため、{size}では確認が必要です。")
    if voltage:
        return check("pass", f"{limit}での供給に該当します。")
    if size and plan.voltage != "low" and size.kw < boundary.kw:
        return check("review", f"{boundary}未満は通常は低圧のため、受電電圧の確認が必要です。", "voltage")
    return check("note", f"{limit}で受電する場所向けのプランです。")


def wiring_check(site: Site, rule: Wirings) -> Check:
    """Checks that the plan is offered with the site's wiring."""
    wiring = site.breaker.wiring if site.breaker else site.wiring
    value, limit = wiring and _WIRINGS[wiring], "、".join(_WIRINGS[each] for each in rule.usual)
    check = Condition("wiring", rule.clause, limit, value).check
    if wiring is None:
        return check("note", f"供給電気方式は、原則として{limit}です。")
    if wiring in rule.usual:
        return check("pass", f"{value}で供給できます。")
    if wiring not in rule.exceptional:
        return check("fail", f"{value}では供給できません。")
    # A fitted breaker shows that the grid company already supplies the site in that way.
    return check(
        "review" if site.wiring else "note", f"{value}での供給は、技術上やむをえない場合に限ります。"
    )
