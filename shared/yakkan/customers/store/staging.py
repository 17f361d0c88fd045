"""Holds a file's rows on disk, so that those of one supply point go in together wherever they stand."""

import pickle
from collections.abc import Callable, Iterable, Iterator, Sequence

from yakkan.customers.result import EntryOutcome
from yakkan.customers.use_cases.writing import ReadRow
from yakkan.platform.storage.port import Put, Table


def stage(rows: Iterable[ReadRow], scratch: Table) -> int:
    """Takes all the rows, and counts them."""
    count = 0
    for count, row in enumerate(rows, 1):
        point = row[1].get("supply_point") if isinstance(row[1], dict) else None
        group = f"point#{point[:22]}" if isinstance(point, str) and point.isdecimal() else f"row#{count}"
        place = f"{count:012}"
        # Only this process writes and reads the scratch table, so unpickling is safe.
        scratch.write(
            order=Put(scratch, {"pk": "order", "sk": place, "group": group}),
            row=Put(scratch, {"pk": group, "sk": place, "packed": pickle.dumps(row)}),
        )
    return count


def staged_outcomes(
    scratch: Table, add: Callable[[Sequence[ReadRow]], Sequence[EntryOutcome]]
) -> Iterator[EntryOutcome]:
    """Hands each supply point's rows to `add`, and gives the outcomes in the file's order."""
    for item in scratch.query("order"):
        if done := next(scratch.get_many([("outcome", item["sk"])]), None):
            yield pickle.loads(done["packed"])
            continue
        group = list(scratch.query(item["group"]))
        first, *later = add([pickle.loads(each["packed"]) for each in group])
        for each, outcome in zip(group[1:], later, strict=True):
            scratch.put_if_new({"pk": "outcome", "sk": each["sk"], "packed": pickle.dumps(outcome)})
        yield first
