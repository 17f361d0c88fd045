"""A book of readings, driven through the command."""

from contextlib import contextmanager

from tests.support.in_process import yakkan
from yakkan.metering.store import StoredReadings
from yakkan.platform.storage.sqlite import open_book_file

POINT, OTHER = "0500000000000000000001", "0500000000000000000002"


class ReadingBook:
    def __init__(self, folder):
        self.folder, self.path = folder, folder / "book.db"

    def file(self, name, content):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def run(self, *arguments):
        return yakkan("readings", *arguments, "--book", self.path)

    def add(self, name, content, *options):
        """Gives the rows of --json, having checked that the exit status goes with them."""
        ran = self.run("add", self.file(name, content), "--json", *options)
        assert ran.code == any(row["outcome"] == "rejected" for row in ran.rows()), ran.err
        return ran.rows()

    def table(self, columns, *rows, options=()):
        lines = [f"supply_point,previous_reading,reading,{columns}", *(f"{POINT},{row}" for row in rows)]
        return self.add("readings.csv", "\n".join(lines), *options)

    @contextmanager
    def at(self, point=POINT):
        with open_book_file(self.path) as table:
            yield StoredReadings(table).readings_at(point)

    def usage(self, days, numbers=None, point=POINT):
        with self.at(point) as stored:
            return stored.usage_over(days, numbers)

    def count(self, point=POINT):
        if not self.path.exists():
            return 0
        with self.at(point) as stored:
            return len(stored.readings)

    def days_packed(self):
        """How many days of half hours the book holds, copies included."""
        with self.at() as stored:
            own = [each.number for each in stored.readings if each.number in each.half_hours_in]
            return sum(len(stored._fetch(number)) for number in own)


def outcomes(rows):
    return [row["outcome"] for row in rows]


def notes(row):
    return [note["code"] for note in row["notes"] if note["code"] != "no_contract"]
