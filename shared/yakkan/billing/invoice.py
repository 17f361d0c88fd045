"""What a customer is asked to pay: a bill, the amounts that ride on it, and tax once for each rate."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, Literal, NamedTuple, Self
from unicodedata import category

from pydantic import AfterValidator, model_validator

from yakkan.core.exact import Exact, number_text, percent_of, read_number, round_down
from yakkan.core.fields import NUMBER_SCHEMA, Codec, Model, Text, bounded
from yakkan.core.money import SEN_PER_YEN, tax_within, yen_text

UNTAXED = "none"
MAX_EXTRA_YEN = 10**12

# Whole yen with tax, by the tax rate in per cent, or UNTAXED.
Amounts = Mapping[str, int]

_LABELS = {"difference": "過去のご請求の精算額", "late_interest": "延滞利息", "fee": "手数料"}
_read_amount = bounded(-MAX_EXTRA_YEN, MAX_EXTRA_YEN)


def _one_line(text: str) -> str:
    if not text.isprintable() and any(category(character) in ("Cc", "Cs") for character in text):
        raise ValueError("must be one line, with no control characters")
    return text


def _whole_yen(value: object) -> int:
    amount = _read_amount(value)
    if not isinstance(amount, int):
        raise ValueError("must be whole yen")
    return amount


OneLine = Annotated[Text, AfterValidator(_one_line)]
SignedYen = Annotated[int, Codec(_whole_yen, int, NUMBER_SCHEMA)]


class Extra(Model):
    """An amount that a job adds to its bill. Tax is included unless it says otherwise, or is interest."""

    kind: Literal["difference", "late_interest", "fee"]
    amount: SignedYen
    label: OneLine | None = None
    clause: OneLine | None = None
    tax: Literal["included", "added", "none"] = "included"

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        if self.kind == "late_interest" and "tax" in self.model_fields_set and self.tax != "none":
            raise ValueError("late interest bears no tax; leave tax out")
        if self.kind != "difference" and self.amount < 0:
            raise ValueError("only a difference may be negative")
        return self

    def line(self, tax_percent: Exact) -> "ExtraLine":
        yen, rate, working = self.amount, number_text(tax_percent), "税込"
        if self.kind == "late_interest" or self.tax == "none":
            rate, working = UNTAXED, "消費税の対象外"
        elif self.tax == "added":
            yen, working = round_down(yen + percent_of(yen, tax_percent)), f"{yen} + 消費税{rate}%"
        return ExtraLine(self.kind, self.label or _LABELS[self.kind], yen, rate, self.clause or "", working)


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
