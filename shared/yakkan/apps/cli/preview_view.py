"""A month beside the one before, as `bill --month --check` shows it."""

from yakkan.apps.cli.columns import columns
from yakkan.billing.use_cases.month_bills import MonthPreview
from yakkan.core.messages import message


def preview_text(preview: MonthPreview) -> str:
    """Lays out the two months' totals, and the largest changes."""
    before, after, changes = preview
    table = [
        (message("Month"), message("Bills"), "kWh", message("Yen")),
        *((each.month, *(f"{count:,}" for count in each[1:])) for each in (before, after)),
        (message("Change"), *(f"{new - old:+,}" for old, new in zip(before[1:], after[1:], strict=True))),
    ]
    lines = [*columns(table, right=[1, 2, 3]), ""]
    if changes:
        heading = (message("Largest changes"), message("Name"), "kWh", message("Yen"), message("Change"))
        rows = [
            (
                point,
                name or "",
                f"{old.kwh:,} → {new.kwh:,}",
                f"{old.total:,} → {new.total:,}",
                f"{new.total - old.total:+,}",
            )
            for point, name, old, new in changes
        ]
        lines += [*columns([heading, *rows], right=[2, 3, 4]), ""]
    return "\n".join(lines)
