"""The columns of a customer table: what each is called, where it goes in a job, and how it is read."""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from yakkan.core.fields import AREA_NAMES
from yakkan.core.messages import joined, message
from yakkan.platform.spreadsheets import (
    heading_key,
    plain,
    read_date,
    read_decimal,
    read_month,
    read_supply_point,
)
from yakkan.platform.spreadsheets.cells import check_not_thousands, either, filled, quoted

Reader = Callable[[str], Any]

YEN = ("円", "yen")
UNIT_PRICE = (*YEN, "円/kWh", "yen/kWh")
CONTRACT_PRICE = (*UNIT_PRICE, "円/kW", "円/kVA", "yen/kW", "yen/kVA")
KWH, KW, AMPERES = ("kWh",), ("kW",), ("A", "アンペア")


class Column(NamedTuple):
    """A column. `path` leads to its field in the job, or to a group that the reader then puts in place."""

    path: str
    headings: tuple[str, ...]
    read: Reader
    units: tuple[str, ...] = ()
    # An amount is one row's own, and would be billed twice if two rows shared it.
    is_amount: bool = False


def _number(path: str, units: tuple[str, ...], *headings: str) -> Column:
    return Column(path, headings, lambda text: read_decimal(text, units), units)


def _amount(path: str, units: tuple[str, ...], *headings: str) -> Column:
    return _number(path, units, *headings)._replace(is_amount=True)


def _whole_amount(path: str, units: tuple[str, ...], *headings: str) -> Column:
    def read(text: str) -> str:
        check_not_thousands(text)
        return read_decimal(text, units)

    return Column(path, headings, read, units, is_amount=True)


def _day(path: str, *headings: str) -> Column:
    return Column(path, headings, lambda text: read_date(text).isoformat())


def _month(path: str, *headings: str) -> Column:
    return Column(path, headings, lambda text: str(read_month(text)))


def _text(text: str) -> str:
    """Keeps a name's own width and marks. Only a line break within the cell becomes a space."""
    filled(text)
    return " ".join(text.replace("\t", " ").splitlines())


def _id(text: str) -> str:
    return filled(text).casefold()


def _choice(words: Mapping[Any, str]) -> Reader:
    known = {heading_key(word): value for value, text in words.items() for word in text.split()}

    def read(text: str) -> Any:
        if heading_key(text) not in known:
            listed = joined(", ", (either(text.split()[:2]) for text in words.values()))
            raise ValueError(
                message("{text} is not known; write one of {choices}", text=quoted(text), choices=listed)
            )
        return known[heading_key(text)]

    return read


def _parts(text: str, marks: str = "") -> list[str]:
    return [part for part in re.split(rf"[\s;/、{marks}]+", filled(text)) if part]


def _tiers(text: str) -> list[dict[str, str]]:
    """Reads `120:19.88 300:26.48 30.57`: each tier's last kWh and price, and then the price of the rest."""
    tiers = (part.rpartition(":") for part in _parts(text))
    return [
        {"price": read_decimal(price, YEN)} | ({"up_to": read_decimal(up_to, KWH)} if up_to else {})
        for up_to, _, price in tiers
    ]


def _history(text: str) -> list[str]:
    if _id(text) in ("none", "なし"):
        return []
    if "," in plain(text):
        raise ValueError(message("is ambiguous: put spaces between the months, and no commas"))
    return [read_decimal(part, KW) for part in _parts(text)]


def _format(text: str) -> int | str:
    """Gives a number where it can, since a job checks its own format and takes nothing else."""
    return int(plain(text)) if re.fullmatch(r"[0-9]{1,9}", plain(text)) else text


def _capacity(text: str) -> dict[str, str]:
    """Reads a size by its cell's unit, or as kVA: 契約容量 is also the everyday word for any size."""
    size = read_decimal(text, ("kVA", *KW, *AMPERES))
    unit = re.sub(r"[^a-zア-ン]", "", _id(text))
    return {{"kw": "kw", "a": "amperes", "アンペア": "amperes"}.get(unit, "kva"): size}


def _ratio(text: str) -> str:
    return f"{read_decimal(text, ['%'])}e-2" if plain(text).endswith("%") else read_decimal(text)


_PAYMENT = _choice(
    {
        "direct_debit": "direct_debit 口座振替 口振 口座 口座引落 口座引き落とし 引落 引き落とし",
        "slip": "slip 払込票 振込票 払込用紙 振込用紙 納付書 コンビニ払い コンビニ",
        "card": "card クレジットカード クレジット カード クレカ カード払い credit_card",
        "transfer": "transfer 銀行振込 振込 振り込み 銀行振り込み bank_transfer",
    }
)
_OPTION_WORDS = {"長期割引": "long_term", "紙の明細": "paper_statement"}
_YES = _choice(
    {True: "yes はい する あり true 1 ○ 〇 ◯ 有 要 y", False: "no いいえ しない なし false 0 × 無 不要 n"}
)
_TAX = _choice(
    {
        "included": "included 税込 内税 税込み",
        "added": "added 税別 税抜 外税 税抜き",
        "none": "none 対象外 不課税 非課税",
    }
)
_AREA = _choice({area: f"{area} {name} {name}エリア" for area, name in AREA_NAMES.items()})

_CONTRACT, _PERIOD, _USAGE = "request.contract.", "request.period.", "request.usage."

# A column is headed by its name here, or by one of its own headings.
COLUMNS: dict[str, Column] = {
    "supply_point": Column(
        "supply_point",
        ("供給地点特定番号", "供給地点番号", "地点番号", "supply point number", "supply point id", "SPID"),
        read_supply_point,
    ),
    "customer_number": Column(
        "customer_number",
        (
            "お客さま番号",
            "お客様番号",
            "顧客番号",
            "顧客ID",
            "顧客コード",
            "需要家番号",
            "customer id",
            "customer no",
            "account number",
        ),
        filled,
    ),
    "name": Column(
        "name",
        (
            "お客さま名",
            "お客様名",
            "氏名",
            "契約者名",
            "顧客名",
            "需要家名",
            "お名前",
            "名前",
            "契約名義",
            "ご契約名義",
            "ご契約者名",
            "customer name",
            "customer",
        ),
        _text,
    ),
    "address": Column(
        "address",
        ("ご使用場所", "需要場所", "住所", "使用場所", "ご住所", "供給先住所", "service address"),
        _text,
    ),
    "note": Column("note", ("備考", "メモ", "notes", "memo", "remarks", "comment", "comments"), _text),
    "terms": Column("request.terms", ("約款", "小売事業者", "小売電気事業者", "電力会社", "retailer"), _id),
    "plan": Column(
        "request.plan",
        (
            "プラン",
            "料金プラン",
            "契約種別",
            "プラン名",
            "契約プラン",
            "ご契約プラン",
            "ご契約種別",
            "料金メニュー",
            "plan name",
        ),
        _id,
    ),
    "amperes": _number(
        f"{_CONTRACT}amperes",
        AMPERES,
        "契約電流",
        "契約アンペア",
        "アンペア",
        "アンペア数",
        "ご契約アンペア",
        "contract amperes",
        "amps",
    ),
    "kva": Column("capacity", ("契約容量", "ご契約容量", "contract size"), _capacity, ("kVA",)),
    "kw": _number(f"{_CONTRACT}kw", KW, "契約電力", "contract power"),
    "area": Column(f"{_CONTRACT}area", ("エリア", "供給エリア"), _AREA),
    "payment": Column(
        f"{_CONTRACT}payment",
        ("支払方法", "お支払方法", "支払い方法", "お支払い方法", "payment method"),
        _PAYMENT,
    ),
    "options": Column(
        f"{_CONTRACT}options",
        ("オプション",),
        lambda text: sorted(_OPTION_WORDS.get(part, part.casefold()) for part in _parts(text, ",")),
    ),
    "levy_relief": Column(f"{_CONTRACT}levy_relief", ("賦課金減免率",), _ratio, ("%",)),
    "supply_start": _day(f"{_CONTRACT}supply_start", "供給開始日"),
    "supply_end": _day(f"{_CONTRACT}supply_end", "供給終了日", "契約終了日"),
    "demand_history": Column(f"{_CONTRACT}demand_history", ("最大需要電力の履歴",), _history, KW),
    "prices.base": _number(f"{_CONTRACT}prices.base", CONTRACT_PRICE, "基本料金単価"),
    "prices.tiers": Column(f"{_CONTRACT}prices.tiers", ("電力量料金単価",), _tiers, UNIT_PRICE),
    "change.from": _day("change.from", "契約変更日"),
    "change.plan": Column("change.plan", ("変更後プラン",), _id),
    "change.amperes": _number("change.amperes", AMPERES, "変更後契約電流"),
    "change.kva": _number("change.kva", ("kVA",), "変更後契約容量"),
    "change.kw": _number("change.kw", KW, "変更後契約電力"),
    "previous_reading": _day(
        f"{_PERIOD}previous_reading", "前回検針日", "前月検針日", "previous reading date"
    ),
    "reading": _day(
        f"{_PERIOD}reading", "今回検針日", "検針日", "当月検針日", "reading date", "current reading date"
    ),
    "bill_month": _month(f"{_PERIOD}bill_month", "請求月", "請求年月", "billing month"),
    "nominal_month": _month(f"{_PERIOD}nominal_month", "検針基準月"),
    "billable_on": _day(f"{_PERIOD}billable_on", "支払義務発生日"),
    "due_date": _day(
        f"{_PERIOD}due_date", "支払期日", "お支払期日", "支払期限", "お支払期限", "お支払い期限"
    ),
    "kwh": _amount(
        f"{_USAGE}kwh",
        KWH,
        "使用量",
        "ご使用量",
        "使用電力量",
        "ご使用電力量",
        "電力使用量",
        "電気使用量",
        "当月使用量",
        "usage",
        "consumption",
    ),
    "previous_index": _whole_amount(
        "meter.previous",
        KWH,
        "前回指示数",
        "前回指針",
        "前月指針",
        "前月指示数",
        "前回指示値",
        "前回検針値",
        "previous meter reading",
    ),
    "index": _whole_amount(
        "meter.index",
        KWH,
        "今回指示数",
        "今回指針",
        "当月指針",
        "当月指示数",
        "今回指示値",
        "今回検針値",
        "current meter reading",
    ),
    "multiplier": _number("meter.multiplier", ("倍",), "乗率", "倍率"),
    "power_factor": _number(f"{_USAGE}power_factor", ("%",), "力率"),
    "max_demand_kw": _amount(f"{_USAGE}max_demand_kw", KW, "最大需要電力"),
    "unit_prices.fuel": _number("request.unit_prices.fuel", UNIT_PRICE, "燃料費調整単価"),
    "carry_over": Column("carry_over", ("訂正差額の繰越",), _YES),
    "difference": _whole_amount("difference.amount", YEN, "精算額"),
    "late_interest": _whole_amount("late_interest.amount", YEN, "延滞利息", "遅延利息", "延滞金"),
    "fee": _whole_amount("fee.amount", YEN, "手数料"),
    "fee_label": Column("fee.label", ("手数料の名目",), _text),
    "fee_tax": Column("fee.tax", ("手数料の税区分",), _TAX),
    "correction": Column("correction", ("訂正理由",), _text),
    "accept": Column("accept", ("確認済みチェック",), lambda text: _parts(_id(text), ",")),
    "format": Column("format", (), _format),
}
REQUIRED = ("supply_point", "terms", "plan", "previous_reading", "reading")

# A customer list often has these, and none can bear on a bill.
PASSED_OVER = (
    *("No", "連番", "項番", "フリガナ", "ふりがな", "カナ", "氏名カナ", "郵便番号", "電話番号", "TEL"),
    *("メールアドレス", "担当者", "検針員", "計器番号", "phone", "email", "postal code", "meter number"),
)

# Terms name these themselves, so a heading gives the name: `prices.night`, `bands.peak`, `unit_prices.levy`.
_NAMED = re.compile(r"(prices|bands|unit_prices)\.([a-z][a-z0-9_-]*) *(?:\(.*\))?")
_NAMED_UNDER = {
    "prices": (_CONTRACT, CONTRACT_PRICE),
    "bands": (_USAGE, KWH),
    "unit_prices": ("request.", UNIT_PRICE),
}


def named_column(heading: str) -> Column | None:
    """Gives the column of a heading such as `prices.night`, if it is one."""
    match = _NAMED.fullmatch(re.sub(r"(?<=\w) +(?=\w)", "_", plain(heading).casefold()))
    if match is None:
        return None
    parent, units = _NAMED_UNDER[match[1]]
    return _number(f"{parent}{match[1]}.{match[2]}", units)._replace(is_amount=match[1] == "bands")


_EXAMPLE = {
    "supply_point": "05-0000-0000-0000-0000-0001",
    "customer_number": "",
    "name": "例: 戸建て 30A",
    "address": "",
    "terms": "eneone-hokuriku",
    "plan": "b",
    "amperes": "30",
    "kva": "",
    "kw": "",
    "payment": "口座振替",
    "previous_reading": "2025/10/10",
    "reading": "2025/11/10",
    "kwh": "312",
    **dict.fromkeys(("supply_start", "supply_end", "options", "power_factor", "carry_over"), ""),
    **dict.fromkeys(("late_interest", "fee", "fee_label"), ""),
    "note": "この行は記入例です。番号はハイフン付きで入力すると Excel でも桁が落ちません。",
}
TEMPLATE = "\ufeff" + "".join(
    ",".join(row) + "\r\n" for row in ([COLUMNS[name].headings[0] for name in _EXAMPLE], _EXAMPLE.values())
)
