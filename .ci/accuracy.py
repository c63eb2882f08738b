"""accuracy.py SET: reads the scorer's JSON for a set of logs on standard input, and fails if a figure is too low."""

import json
import sys

# The corpus's logs whose boundaries the text cannot always decide, and the share to join right in each.
WITHOUT_HEADERS = {"elixir-bare": 98.0, "node-console": 95.7, "mixed": 89.5}
FLOORS: dict[str, dict[str, float]] = {
    "corpus": {"joined": 100.0, "level": 100.0, "time": 100.0, "message": 100.0, "metadata": 100.0, "error": 100.0},
    "real": {"joined": 99, "level": 99.5, "time": 99.5, "message": 97, "metadata": 97, "error": 97, "derived": 97},
    "peers": {"joined": 98, "level": 98, "time": 98, "message": 95},
}

Scores = dict[str, dict[str, dict[str, int]]]


def share(scores: Scores, names: list[str], column: str) -> float:
    right, total = (sum(scores[name][count].get(column, 0) for name in names) for count in ("right", "total"))
    return 100 * right / total


def main() -> int:
    scores: Scores = json.load(sys.stdin)
    label = sys.argv[1]
    apart = WITHOUT_HEADERS if label == "corpus" else {}
    others = [name for name in scores if name not in apart]
    rows = [(label, others, column, floor) for column, floor in FLOORS[label].items()]
    rows += [(name, [name], "joined", floor) for name, floor in apart.items()]
    failures = 0
    for name, names, column, floor in rows:
        figure = share(scores, names, column)
        failures += figure < floor
        print(f"{name:14}{column:10}{figure:7.2f}  (at least {floor})")
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main())
