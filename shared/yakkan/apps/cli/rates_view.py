"""Unit prices, inputs and publication reports as a person reads them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from yakkan.apps.cli.columns import columns

Document = Mapping[str, Any]

_MOST_NAMED = 3


def adjustment_text(answer: Document) -> str:
    lines = [f"{answer['retailer']}  {answer['month']}（約款 {answer['terms_version']} 版）"]
    for unit in answer["units"]:
        window = f"算定期間 {unit['window']['first']}〜{unit['window']['last']}"
        lines.append(f"{unit['label']}  {unit['value']} 円/kWh  {unit['clause']}  {window}")
        lines += [f"  {step}" for step in unit["working"]]
    return "\n".join([*lines, *(f"check: {doubt}" for doubt in answer["doubts"])])


def inputs_text(answer: Document) -> str:
    rows = [
        (
            each.get("id", each["input"]),
            each["state"],
            " ".join(f"{name} {text}" for name, text in each["figures"].items()),
            each["origin"],
            "; ".join(filter(None, [each.get("reason"), *each["doubts"]])),
        )
        for each in answer["inputs"]
    ]
    return "\n".join(columns([("input", "state", "figures", "origin", ""), *rows])) if rows else "no inputs"


def intake_text(answer: Document) -> str:
    inputs = answer["inputs"]
    lines = [f"{each['outcome']} {each['input']}" for each in inputs if each["outcome"] != "held"]
    lines += _held_lines(each for each in inputs if each["outcome"] == "held")
    return "\n".join([*lines, *_dry_run_note(answer)])


def report_text(report: Document) -> str:
    units = report["units"]
    settled = [
        (
            f"would be {each['outcome']}"
            if report["dry_run"] and each["outcome"] in ("published", "corrected")
            else each["outcome"],
            each["month"],
            each["series"],
            each["value"],
            f"revision {each['revision']}",
            _why(each),
        )
        for each in units
        if each["outcome"] != "waiting"
    ]
    waiting: dict[tuple[str, str, str], list[str]] = {}
    for each in (unit for unit in units if unit["outcome"] == "waiting"):
        state = f"overdue since {each['due']}" if each["overdue"] else f"due {each['due']}"
        lacks = ", or ".join(" and ".join(option) for option in each["waits_for"])
        waiting.setdefault((each["month"], state, lacks), []).append(each["series"])
    return "\n".join(
        [
            *columns(settled, right=[3]),
            *(
                f"waiting {month} {_some(series)} ({state})\n  needs {lacks}"
                for (month, state, lacks), series in waiting.items()
            ),
            *_held_lines(report["held"]),
            *(f"WatchedTerms names {each}, which is not loaded" for each in report["unknown_watched_terms"]),
            ", ".join(f"{outcome} {count}" for outcome, count in report["counts"].items() if count)
            or "nothing is due",
            *_dry_run_note(report),
        ]
    )


def rates_text(answer: Document) -> str:
    lines = [f"{answer['retailer']}  {answer['title']}"]
    for unit in (each for each in answer["units"] if each["months"]):
        rows = [("month", "yen/kWh", "change", "revision", "origin")]
        for record in unit["months"]:
            rows.append((record["month"], record["value"], record["change"] or "", *_revision(record)))
            rows += [
                ("  was", each["value"], "", *_revision(each)) for each in record["earlier_revisions"][::-1]
            ]
        lines += ["", f"{unit['series']}  {unit['label']}", *columns(rows, right=[1, 2, 3])]
        if len(unit["months"]) == 1:
            record = unit["months"][0]
            lines += [f"  {step}" for step in (record["confidential"] or record)["working"]]
    return "\n".join(lines if len(lines) > 1 else [*lines, "nothing is published for those months"])


def _revision(record: Document) -> tuple[str, str]:
    return str(record["revision"]), record["origin"] + (f" ({record['reason']})" if record["reason"] else "")


def _why(unit: Document) -> str:
    if "calculated" not in unit:
        return ""
    remedy = (
        "correct it with --month and --reason" if unit["outcome"] == "differs" else "the stated value stands"
    )
    return f"the inputs give {unit['calculated']}; {remedy}"


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")


def _held_lines(held: Iterable[Document]) -> list[str]:
    lines = [f"held {each['id']}: {'; '.join(each['doubts'])}" for each in held]
    advice = (
        "For each held input, give the right figures, or run `yakkan rates confirm ID` (or with --discard)."
    )
    return [*lines, advice] if lines else []


def _dry_run_note(answer: Document) -> list[str]:
    return ["dry run: nothing was stored"] if answer["dry_run"] else []
