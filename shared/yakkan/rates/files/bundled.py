"""The rate files that come with yakkan, read as the plain CSV that they are.

Loading the reader of people's files would take the one-request row past its limit. A test holds the two to
the same result.
"""

import csv
from collections.abc import Iterator
from pathlib import Path

from yakkan.core.calendar import Month
from yakkan.core.exact import read_number
from yakkan.rates.inputs import FUELS, Input, InputKey, Kind, spread

_FIGURES: dict[Kind, tuple[str, ...]] = {"import_prices": FUELS, "spot": ("mean",), "rate": ("value",)}


def read_bundled_rates(path: Path) -> Iterator[Input]:
    """Yields a bundled file's inputs. It checks nothing."""
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            kind = next(kind for kind, names in _FIGURES.items() if names[0] in row)
            first = row.get("month") or row["first_month"]
            subject = row.get("series") or row.get("area", "")
            given = Input(
                InputKey(kind, subject, Month(first), Month(row.get("last_month") or first)),
                {name: read_number(row[name]) for name in _FIGURES[kind]},
                row["origin"],
                row.get("programme") or None,
                confirmed=bool(row.get("confirmed")),
                revision=int(row.get("revision") or 1),
                bundled=True,
            )
            yield from spread(given)
