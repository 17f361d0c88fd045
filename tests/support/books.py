"""Jobs for the billing tests."""

import json


def jobs_file(folder, *jobs):
    path = folder / "jobs.jsonl"
    path.write_text("".join(f"{json.dumps(each)}\n" for each in jobs))
    return path


def in_period(job, previous_reading, reading, **contract):
    job["request"]["period"] = {"previous_reading": previous_reading, "reading": reading}
    job["request"]["contract"] |= contract
    job["request"]["unit_prices"] |= {"subsidy": 0}
    return job
