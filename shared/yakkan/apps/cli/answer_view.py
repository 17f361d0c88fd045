"""What the printed answers about a contract have in common."""

from collections.abc import Mapping, Sequence
from typing import Any

from yakkan.apps.cli.columns import columns
from yakkan.core.exact import with_commas


def heading(answer: Mapping[str, Any]) -> str:
    return f"{answer['retailer']}（約款 {answer['terms_version']} 版）"


def amount_table(lines: Sequence[Mapping[str, Any]], total_label: str, total: int) -> list[str]:
    rows = [(line["label"], with_commas(line["amount"]), line["clause"], line["working"]) for line in lines]
    return columns(
        [("項目", "金額（円）", "根拠", "計算"), *rows, (total_label, f"{total:,}   ", "", "")], right=[1]
    )
