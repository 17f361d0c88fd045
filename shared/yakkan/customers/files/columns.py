"""The columns that a table of contracts and a table of bills share."""

import re
from typing import Any

from yakkan.core.exact import read_number
from yakkan.core.fields import AREA_NAMES
from yakkan.core.messages import message
from yakkan.platform.spreadsheets import (
    plain,
    read_decimal,
)
from yakkan.platform.spreadsheets.cells import filled
from yakkan.platform.spreadsheets.columns import (
    AMPERES,
    KW,
    KWH,
    YEN,
    Column,
    choice_reader,
    number_column,
    read_text,
)

UNIT_PRICE = (*YEN, "円/kWh", "yen/kWh")
CONTRACT_PRICE = (*UNIT_PRICE, "円/kW", "円/kVA", "yen/kW", "yen/kVA")


def read_id(text: str) -> str:
    """Reads an id or a name, in any case."""
    return filled(text).casefold()


def read_parts(text: str, marks: str = "") -> list[str]:
    """Reads a list. `marks` part it too, besides spaces and the usual marks."""
    return [part for part in re.split(rf"[\s;/、{marks}]+", filled(text)) if part]


def _tiers(text: str) -> list[dict[str, str]]:
    """Reads `120:19.88 300:26.48 30.57`: each tier's last kWh and price, and then the price of the rest."""
    tiers = (part.rpartition(":") for part in read_parts(text))
    return [
        {"price": read_decimal(price, YEN)} | ({"up_to": read_decimal(up_to, KWH)} if up_to else {})
        for up_to, _, price in tiers
    ]


def _history(text: str) -> list[str]:
    if read_id(text) in ("none", "なし"):
        return []
    if "," in plain(text):
        raise ValueError(message("is ambiguous: put spaces between the months, and no commas"))
    return [read_decimal(part, KW) for part in read_parts(text)]


def _format(text: str) -> int | str:
    """Gives a number where it can, since a document checks its own format and takes nothing else."""
    return int(plain(text)) if re.fullmatch(r"[0-9]{1,9}", plain(text)) else text


def _capacity(text: str) -> dict[str, str]:
    """Reads a size by its cell's unit, or as kVA: 契約容量 is also the everyday word for any size."""
    size = read_decimal(text, ("kVA", *KW, *AMPERES))
    unit = re.sub(r"[^a-zア-ン]", "", read_id(text))
    return {{"kw": "kw", "a": "amperes", "アンペア": "amperes"}.get(unit, "kva"): size}


def _ratio(text: str) -> str:
    return f"{read_decimal(text, ['%'])}e-2" if plain(text).endswith("%") else read_decimal(text)


_PAYMENT = choice_reader(
    {
        "direct_debit": "direct_debit 口座振替 口振 口座 口座引落 口座引き落とし 引落 引き落とし",
        "slip": "slip 払込票 振込票 払込用紙 振込用紙 納付書 コンビニ払い コンビニ",
        "card": "card クレジットカード クレジット カード クレカ カード払い credit_card",
        "transfer": "transfer 銀行振込 振込 振り込み 銀行振り込み bank_transfer",
    }
)
_OPTION_WORDS = {"長期割引": "long_term", "紙の明細": "paper_statement"}
_TAX = choice_reader(
    {
        "included": "included 税込 内税 税込み",
        "added": "added 税別 税抜 外税 税抜き",
        "none": "none 対象外 不課税 非課税",
    }
)
_AREA = choice_reader({area: f"{area} {name} {name}エリア" for area, name in AREA_NAMES.items()})


def contract_columns(request: str = "", contract: str = "") -> dict[str, Column]:
    """Gives the columns. `request` and `contract` lead to where a document has the plan, and the size."""
    return {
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
            read_text,
        ),
        "address": Column(
            "address",
            ("ご使用場所", "需要場所", "住所", "使用場所", "ご住所", "供給先住所", "service address"),
            read_text,
        ),
        "terms": Column(
            f"{request}terms", ("約款", "小売事業者", "小売電気事業者", "電力会社", "retailer"), read_id
        ),
        "plan": Column(
            f"{request}plan",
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
            read_id,
        ),
        "amperes": number_column(
            f"{contract}amperes",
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
        "kw": number_column(f"{contract}kw", KW, "契約電力", "contract power"),
        "area": Column(f"{contract}area", ("エリア", "供給エリア"), _AREA),
        "payment": Column(
            f"{contract}payment",
            ("支払方法", "お支払方法", "支払い方法", "お支払い方法", "payment method"),
            _PAYMENT,
        ),
        "options": Column(
            f"{contract}options",
            ("オプション",),
            lambda text: sorted(_OPTION_WORDS.get(part, part.casefold()) for part in read_parts(text, ",")),
        ),
        "levy_relief": Column(f"{contract}levy_relief", ("賦課金減免率",), _ratio, ("%",)),
        "demand_history": Column(f"{contract}demand_history", ("最大需要電力の履歴",), _history, KW),
        "prices.base": number_column(f"{contract}prices.base", CONTRACT_PRICE, "基本料金単価"),
        "prices.tiers": Column(f"{contract}prices.tiers", ("電力量料金単価",), _tiers, UNIT_PRICE),
        "fee_tax": Column("fee.tax", ("手数料の税区分",), _TAX),
        "correction": Column("correction", ("訂正理由",), read_text),
        "format": Column("format", (), _format),
    }


def price_columns(contract: str = "") -> Column:
    """Gives the group of columns such as `prices.night`."""
    return number_column(f"{contract}prices", CONTRACT_PRICE)


def apply_capacity(capacity: dict[str, str], contract: dict[str, Any]) -> None:
    """Puts the size from the column 契約容量 under its unit."""
    for unit, size in capacity.items():
        if read_number(contract.setdefault(unit, size)) != read_number(size):
            raise ValueError(message("契約容量 and the column for {unit} give different sizes", unit=unit))
