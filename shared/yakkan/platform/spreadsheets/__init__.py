"""Tabular files as people save them: CSV, TSV and xlsx.

Every cell arrives as text, whatever the file. A file that cannot be read is a `Problem`. The cell
readers raise `ValueError`, so that a caller can refuse one row and go on with the others.

    with open_table(path, {"day": ["日付", "date"], "kwh": ["使用量"]}, required=["day", "kwh"]) as table:
        for row in table.rows:
            kwh = table.read(row, "kwh", lambda text: read_quantity(text, units=["kWh"]))
"""

from yakkan.platform.spreadsheets.cells import is_total, plain, read_decimal, read_quantity, read_supply_point
from yakkan.platform.spreadsheets.dates import read_date, read_month, read_time, read_timestamp
from yakkan.platform.spreadsheets.header import Table, open_table
from yakkan.platform.spreadsheets.headings import heading_key
from yakkan.platform.spreadsheets.row import Row, column_letter
from yakkan.platform.spreadsheets.source import Source, open_rows

__all__ = [
    "Row",
    "Source",
    "Table",
    "column_letter",
    "heading_key",
    "is_total",
    "open_rows",
    "open_table",
    "plain",
    "read_date",
    "read_decimal",
    "read_month",
    "read_quantity",
    "read_supply_point",
    "read_time",
    "read_timestamp",
]
