"""The columns of a customer table: what each is called, where it goes in a job, and how it is read."""

from yakkan.customers.files.columns import UNIT_PRICE, contract_columns, price_columns, read_id, read_parts
from yakkan.metering.files.usage_columns import band_columns, usage_columns
from yakkan.platform.spreadsheets.columns import (
    AMPERES,
    KW,
    YEN,
    Column,
    day_column,
    month_column,
    number_column,
    read_text,
    read_yes,
    whole_amount_column,
)

_CONTRACT, _PERIOD, _USAGE = "request.contract.", "request.period.", "request.usage."
_SHARED = contract_columns("request.", _CONTRACT)
_NUMBER = _SHARED["customer_number"]

# A column is headed by its name here, or by one of its own headings.
COLUMNS: dict[str, Column] = {
    **usage_columns(_CONTRACT, _PERIOD, _USAGE),
    **_SHARED,
    # In a table of contracts, this heading is the bank's.
    "customer_number": _NUMBER._replace(headings=(*_NUMBER.headings, "account number")),
    "change.from": day_column("change.from", "契約変更日"),
    "change.plan": Column("change.plan", ("変更後プラン",), read_id),
    "change.amperes": number_column("change.amperes", AMPERES, "変更後契約電流"),
    "change.kva": number_column("change.kva", ("kVA",), "変更後契約容量"),
    "change.kw": number_column("change.kw", KW, "変更後契約電力"),
    "bill_month": month_column(f"{_PERIOD}bill_month", "請求月", "請求年月", "billing month"),
    "nominal_month": month_column(f"{_PERIOD}nominal_month", "検針基準月"),
    "billable_on": day_column(f"{_PERIOD}billable_on", "支払義務発生日"),
    "due_date": day_column(
        f"{_PERIOD}due_date", "支払期日", "お支払期日", "支払期限", "お支払期限", "お支払い期限"
    ),
    "unit_prices.fuel": number_column("request.unit_prices.fuel", UNIT_PRICE, "燃料費調整単価"),
    "carry_over": Column("carry_over", ("訂正差額の繰越",), read_yes),
    "difference": whole_amount_column("difference.amount", YEN, "精算額"),
    "late_interest": whole_amount_column("late_interest.amount", YEN, "延滞利息", "遅延利息", "延滞金"),
    "fee": whole_amount_column("fee.amount", YEN, "手数料"),
    "fee_label": Column("fee.label", ("手数料の名目",), read_text),
    "accept": Column("accept", ("確認済みチェック",), lambda text: read_parts(read_id(text), ",")),
}
# Terms name these themselves, so a heading gives the name: `prices.night`, `bands.peak`, `unit_prices.levy`.
GROUPS = {
    "prices": price_columns(_CONTRACT),
    "bands": band_columns(_USAGE),
    "unit_prices": number_column("request.unit_prices", UNIT_PRICE),
}
REQUIRED = ("supply_point", "terms", "plan", "previous_reading", "reading")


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
