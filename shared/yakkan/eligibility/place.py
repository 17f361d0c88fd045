"""Checks on where the site is and how it is supplied."""

import re
import unicodedata
from collections.abc import Iterator

from yakkan.core.exact import number_text
from yakkan.core.fields import AREA_NAMES, AREAS, SUPPLY_POINT, Area
from yakkan.eligibility.request import Site
from yakkan.eligibility.verdict import Check, ContractSize, Outcome, lacking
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
    if area is None:
        if everywhere:
            return Check("area", "pass", clause, None, limit, "全国のエリアでお申し込みいただけます。")
        return lacking("area", clause, limit, "ご使用場所のエリア", "area")
    name = AREA_NAMES[area]
    if area in terms.areas:
        return Check("area", "pass", clause, name, limit, f"{name}エリアは供給の対象です。")
    return Check("area", "fail", clause, name, limit, f"{limit}エリア限定のため、{name}エリアは対象外です。")


def _area_of_number(number: str) -> Area | None:
    digits = _SEPARATORS.sub("", unicodedata.normalize("NFKC", number))
    return AREAS[int(digits[:2]) - 1] if SUPPLY_POINT.fullmatch(digits) else None


def _supply_point(numbered: Area | None, stated: Area | None, clause: str) -> Check:
    limit = "22桁の数字（先頭2桁はエリアの番号）"
    if numbered is None:
        reason = "供給地点特定番号は、01〜10で始まる22桁の数字です。検針票でお確かめください。"
        return Check("supply_point", "fail", clause, None, limit, reason)
    value = f"{AREA_NAMES[numbered]}エリアの番号"
    if stated and stated != numbered:
        reason = f"供給地点特定番号が{value}で、ご使用場所（{AREA_NAMES[stated]}エリア）と一致しません。"
        return Check("supply_point", "fail", clause, value, limit, reason)
    return Check("supply_point", "pass", clause, value, limit, f"供給地点特定番号は{value}です。")


def _remote_island(island: bool, clause: str) -> Check:
    if island:
        return Check("remote_island", "fail", clause, "離島", "離島以外", "離島は供給の対象外です。")
    return Check("remote_island", "pass", clause, "離島以外", "離島以外", "ご使用場所は離島ではありません。")


def _existing_supply(has_supply: bool | None, clause: str) -> Check:
    rule, limit = "existing_supply", "供給中"
    if has_supply is None:
        return lacking(rule, clause, limit, "現在電気をご契約中かどうか", "has_supply")
    if has_supply:
        return Check(rule, "pass", clause, limit, limit, "すでに電気の供給を受けています。")
    reason = "すでに電気の供給を受けている場所に限り、お申し込みいただけます。"
    return Check(rule, "fail", clause, "供給なし", limit, reason)


def voltage_check(site: Site, plan: Plan, size: ContractSize | None, rule: VoltageRule) -> Check:
    # Only a low-voltage contract is sized in amperes or kVA, or has one of these wirings.
    evidently_low = site.amperes or site.kva or site.breaker or site.wiring
    voltage = site.voltage or ("low" if evidently_low else None)
    value, limit = voltage and _VOLTAGES[voltage], _VOLTAGES[plan.voltage]
    boundary = f"{number_text(rule.low_below_kw)} kW"

    def check(outcome: Outcome, reason: str, *missing: str) -> Check:
        return Check("voltage", outcome, rule.clause, value, limit, reason, missing)

    if voltage and voltage != plan.voltage:
        return check("fail", f"{limit}向けのプランのため、{value}のご使用場所は対象外です。")
    if size and plan.voltage == "low" and not plan.size and size.kw >= rule.low_below_kw:
        return check("review", f"低圧での供給は原則として{boundary}未満のため、{size}では確認が必要です。")
    if voltage:
        return check("pass", f"{limit}での供給に該当します。")
    if size and plan.voltage != "low" and size.kw < rule.low_below_kw:
        return check(
            "review", f"{boundary}未満は通常は低圧のため、受電電圧の確認が必要です。", "site.voltage"
        )
    return check("note", f"{limit}で受電する場所向けのプランです。")


def wiring_check(site: Site, rule: Wirings) -> Check:
    wiring = site.breaker.wiring if site.breaker else site.wiring
    value, limit = wiring and _WIRINGS[wiring], "、".join(_WIRINGS[each] for each in rule.usual)

    def check(outcome: Outcome, reason: str) -> Check:
        return Check("wiring", outcome, rule.clause, value, limit, reason)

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
