"""What a customer is asked to pay: a bill, the amounts that ride on it, and tax once for each rate."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from yakkan.billing.job import Extra
from yakkan.core.exact import Exact, number_text, percent_of, read_number, round_down
from yakkan.core.money import SEN_PER_YEN, Yen, tax_within, yen_text

UNTAXED = "none"

# Whole yen with tax, by the tax rate in per cent, or UNTAXED.
Amounts = Mapping[str, int]

_LABELS = {"difference": "過去のご請求の精算額", "late_interest": "延滞利息", "fee": "手数料"}


def extra_line(extra: Extra, tax_percent: Exact) -> "ExtraLine":
    yen, rate, working = extra.amount, number_text(tax_percent), "税込"
    if extra.kind == "late_interest" or extra.tax == "none":
        rate, working = UNTAXED, "消費税の対象外"
    elif extra.tax == "added":
        yen, working = Yen(round_down(yen + percent_of(yen, tax_percent))), f"{yen} + 消費税{rate}%"
    return ExtraLine(extra.kind, extra.label or _LABELS[extra.kind], yen, rate, extra.clause or "", working)


class ExtraLine(NamedTuple):
    code: str
    label: str
    yen: int
    rate: str
    clause: str
    working: str

    def document(self) -> dict[str, str | None]:
        return {
            "code": self.code,
            "label": self.label,
            "amount": yen_text(self.yen * SEN_PER_YEN),
            "clause": self.clause,
            "working": self.working,
            "tax_percent": None if self.rate == UNTAXED else self.rate,
        }


def invoice(bill_total: int, tax_percent: Exact, lines: Sequence[ExtraLine]) -> dict[str, Any]:
    """A qualified invoice rounds tax once for each rate, so the lines' own taxes are never summed."""
    amounts = Counter({number_text(tax_percent): bill_total})
    for line in lines:
        amounts[line.rate] += line.yen
    untaxed = amounts.pop(UNTAXED, 0)
    taxes = {rate: _tax_of(yen, read_number(rate)) for rate, yen in amounts.items()}
    return {
        "lines": [line.document() for line in lines],
        "taxed": [{"tax_percent": rate, "total": yen, "tax": taxes[rate]} for rate, yen in amounts.items()],
        "untaxed": untaxed,
        "total": sum(amounts.values()) + untaxed,
        "tax": sum(taxes.values()),
    }


def _tax_of(yen: int, tax_percent: Exact) -> int:
    """A refund gives back the tax that the same amount would have borne."""
    return tax_within(yen, tax_percent) if yen >= 0 else -tax_within(-yen, tax_percent)


def amounts_of(document: Mapping[str, Any]) -> Amounts:
    taxed = {each["tax_percent"]: each["total"] for each in document["taxed"]}
    return taxed | ({UNTAXED: document["untaxed"]} if document["untaxed"] else {})


def difference_lines(label: str, before: Amounts, after: Amounts) -> list[ExtraLine]:
    """What a correction changed, each part at the tax rate that it first bore."""
    pairs = {rate: (before.get(rate, 0), after.get(rate, 0)) for rate in (*after, *before)}
    return [
        ExtraLine("difference", label, new - old, rate, "", f"訂正後 {new} − 訂正前 {old}")
        for rate, (old, new) in pairs.items()
        if new != old
    ]


def line_changes(
    before: Iterable[Mapping[str, Any]], after: Iterable[Mapping[str, Any]]
) -> list[dict[str, str]]:
    """Each line whose amount differs. One that a revision lacks counts as zero there."""
    old, new = _by_name(before), _by_name(after)
    return [
        {
            "code": name[0],
            "label": name[1],
            "before": yen_text(old[name]),
            "after": yen_text(new[name]),
            "difference": yen_text(new[name] - old[name]),
        }
        for name in dict.fromkeys((*max(new, old, key=len), *new, *old))
        if new[name] != old[name]
    ]


def _by_name(lines: Iterable[Mapping[str, Any]]) -> Counter[tuple[str, str]]:
    sen: Counter[tuple[str, str]] = Counter()
    for line in lines:
        sen[line["code"], line["label"]] += int(read_number(line["amount"], SEN_PER_YEN))
    return sen
