"""Jobs and a book for the billing tests."""

import json

from infra.soak.customers import supply_point
from tests.support.in_process import yakkan


def jobs_file(folder, *jobs):
    path = folder / "jobs.jsonl"
    path.write_text("".join(f"{json.dumps(each)}\n" for each in jobs))
    return path


def notes_of(row):
    """A row's notes, but for the one that the made-up fuel unit earns."""
    return [each for each in row["notes"] if each != "unit_price_differs"]


def in_period(job, previous_reading, reading, **contract):
    job["request"]["period"] = {"previous_reading": previous_reading, "reading": reading}
    job["request"]["contract"] |= contract
    job["request"]["unit_prices"] |= {"subsidy": 0}
    return job


class Book:
    def __init__(self, folder):
        self.folder, self.path = folder, folder / "book"

    def __call__(self, *arguments):
        return yakkan(*arguments, "--book", self.path)

    def bill(self, *jobs, options=()):
        return self("bill", jobs_file(self.folder, *jobs), "--json", *options).rows()

    def outcomes(self, *jobs, options=()):
        return [row["code"] or row["outcome"] for row in self.bill(*jobs, options=options)]

    def correct(self, *jobs):
        return self.outcomes(*jobs, options=("--correct", "検針値の誤り"))

    def totals(self):
        return [each["total"] for each in self("bills", "list", supply_point(1), "--json").rows()[0]["bills"]]
