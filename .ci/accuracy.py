"""Reads the corpus scorer's JSON on standard input, and fails if a figure is below its floor."""

import json
import sys

WITH_HEADERS = {"joined": 99.9, "level": 99.5, "time": 99.5, "message": 99.0, "metadata": 99.0}
WITHOUT_HEADERS = {"elixir-bare": 95.0, "node-console": 92.0, "mixed": 80.0}
ERROR = 99.0

Scores = dict[str, dict[str, dict[str, int]]]


def share(scores: Scores, names: list[str], column: str) -> float:
    right, total = (sum(scores[name][count].get(column, 0) for name in names) for count in ("right", "total"))
    return 100 * right / total


def main() -> int:
    scores: Scores = json.load(sys.stdin)
    headed = [name for name in scores if name not in WITHOUT_HEADERS]
    rows = [("with headers", headed, column, floor) for column, floor in WITH_HEADERS.items()]
    rows += [(name, [name], "joined", floor) for name, floor in WITHOUT_HEADERS.items()]
    rows += [("all", list(scores), "error", ERROR)]
    failures = 0
    for label, names, column, floor in rows:
        figure = share(scores, names, column)
        failures += figure < floor
        print(f"{label:14}{column:10}{figure:7.2f}  (at least {floor})")
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main())
