"""Times RapidFuzz on one thread. It reads {rows, queries, k} from standard input; without k, it finds the ten nearest rows."""
import json
import sys
import time

import numpy
import rapidfuzz
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

work = json.load(sys.stdin)
rows, queries, k = work["rows"], work["queries"], work.get("k")


def one_by_one():
    limit = 10 if k is None else None
    return [process.extract(query, rows, scorer=Levenshtein.distance, score_cutoff=k, limit=limit) for query in queries]


def all_at_once():
    return process.cdist(queries, rows, scorer=Levenshtein.distance, score_cutoff=k, dtype=numpy.uint8, workers=1)


def microseconds(run):
    times = []
    for _ in range(3):
        started = time.perf_counter()
        result = run()
        times.append((time.perf_counter() - started) * 1e6 / len(queries))
    return sorted(times)[1], result


extract, found = microseconds(one_by_one)
cdist, _ = microseconds(all_at_once)
matches = [[[distance, row] for _, distance, row in own] for own in found]
json.dump({"version": rapidfuzz.__version__, "extract": extract, "cdist": cdist, "matches": matches}, sys.stdout)
