"""What the printed answers about a contract have in common."""

from collections.abc import Sequence

from yakkan.apps.cli.columns import columns
from yakkan.core.exact import with_commas
from yakkan.core.money import Yen
from yakkan.core.records import Line
from yakkan.terms.citation import Citation


def heading(answer: Citation) -> str:
    """Names the retailer, and the version of its terms."""
    return f"{answer.retailer}（約款 {answer.terms_version} 版）"


def amount_table(lines: Sequence[Line], total_label: str, total: Yen) -> list[str]:
    """Lays out the amounts with their clauses and working, and the total beneath."""
    rows = [(line.label, with_commas(line.amount), line.clause, line.working) for line in lines]
    return columns(
        [("項目", "金額（円）", "根拠", "計算"), *rows, (total_label, f"{total:,}   ", "", "")], right=[1]
    )
