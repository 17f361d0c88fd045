"""Reserve power, backup for own generation, and demand over the contract."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from yakkan.core.exact import Exact, divide, number_text, round_half_up
from yakkan.core.money import Sen, yen_text
from yakkan.pricing.charges.registry import prices
from yakkan.pricing.draft import Draft
from yakkan.pricing.energy import reserve_loss
from yakkan.pricing.high_voltage import BackupContract
from yakkan.pricing.part import Part
from yakkan.pricing.working import per_kwh
from yakkan.terms.charges.standby import Backup, Excess, Reserve


@prices(Reserve)
def reserve(rule: Reserve, part: Part, draft: Draft) -> None:
    contract = draft.request.contract.reserve
    if contract is None:
        return
    given, loss = round_half_up(contract.kw) if contract.kw else part.size, reserve_loss(draft, part)
    kw = round_half_up(given * loss)
    corrected = f"（{number_text(given)} kW × {number_text(loss)}）" if loss != 1 else ""
    draft.add_monthly(
        rule, part, kw * contract.base, lambda: f"{kw} kW{corrected} × {yen_text(contract.base)}"
    )


@prices(Backup)
def backup(rule: Backup, parts: Sequence[Part], draft: Draft) -> None:
    contract = draft.request.contract.backup
    if contract is None:
        return
    for part in parts:
        _backup_base(rule, contract, part, draft)
    if draft.backup is None or draft.parts[-1] not in parts:
        return
    by_condition: Counter[str] = Counter()
    for (_, condition), kwh in draft.backup.kwh.items():
        by_condition[condition] += kwh
    for condition, kwh in by_condition.items():
        price = contract.energy[condition]
        label = f"{rule.label} 電力量料金" + (f"（{condition}）" if len(contract.energy) > 1 else "")
        draft.add(rule, None, kwh * price, partial(per_kwh, kwh, price), label, rule.energy_clause)


def _backup_base(rule: Backup, contract: BackupContract, part: Part, draft: Draft) -> None:
    kw = round_half_up(contract.kw)
    if draft.backup and draft.backup.used:
        price, factor = contract.base_used, _by_power_factor(rule, part, draft)
        state, factor_text = "使用時", f" × {number_text(factor)}"
    else:
        price, factor, state, factor_text = contract.base_unused, 1, "未使用時", ""
    label = f"{rule.label} 基本料金（{state}）"
    draft.add_monthly(
        rule, part, kw * price * factor, lambda: f"{kw} kW × {yen_text(price)}{factor_text}", label
    )


def _by_power_factor(rule: Backup | Excess, part: Part, draft: Draft) -> Exact:
    reference = rule.power_factor_reference
    return divide(100 + reference - draft.power_factor(part, with_no_use=reference), 100)


@prices(Excess)
def excess(rule: Excess, parts: Sequence[Part], draft: Draft) -> None:
    if draft.excess and draft.excess[1] in parts:
        demand, part = draft.excess
        _add_excess(rule, part, draft, demand, part.size, part.price(rule.price), rule.label)
    contract = draft.request.contract.backup
    if contract and draft.backup and draft.parts[-1] in parts:
        kw, label = round_half_up(contract.kw), f"{rule.label}（自家発補給電力）"
        _add_excess(rule, parts[-1], draft, draft.backup.demand_kw, kw, contract.base_used, label)


def _add_excess(
    rule: Excess, part: Part, draft: Draft, demand: int, kw: Exact, price: Sen, label: str
) -> None:
    if demand <= kw:
        return
    factor = _by_power_factor(rule, part, draft)

    def working() -> str:
        above = f"({demand} − {number_text(kw)}) kW"
        return f"{above} × {yen_text(price)} × {number_text(factor)} × {number_text(rule.times)}"

    draft.add(rule, None, (demand - kw) * price * factor * rule.times, working, label)
