"""vendors.py ECS_FIELDS LOG...: checks the ecs and gcp schemas against their vendors' own definitions."""

import ipaddress
import json
import subprocess
import sys
from collections.abc import Callable, Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

from google.cloud.logging_v2.types import LogEntryOperation, LogEntrySourceLocation
from google.logging.type.http_request_pb2 import HttpRequest
from google.logging.type.log_severity_pb2 import LogSeverity
from google.protobuf.json_format import ParseDict
from google.protobuf.timestamp_pb2 import Timestamp

Event = dict[str, Any]

ECS_TYPES: dict[str, Callable[[Any], object]] = {
    "keyword": lambda value: isinstance(value, str),
    "wildcard": lambda value: isinstance(value, str),
    "match_only_text": lambda value: isinstance(value, str),
    "long": lambda value: type(value) is int and abs(value) < 2**63,
    "date": datetime.fromisoformat,
    "ip": ipaddress.ip_address,
}
# The one key that logstitch adds inside a field set of ECS.
ECS_EXTENSIONS = {"error.fingerprint"}

GCP_MESSAGES = {
    "httpRequest": HttpRequest,
    "logging.googleapis.com/sourceLocation": LogEntrySourceLocation.pb(),
    "logging.googleapis.com/operation": LogEntryOperation.pb(),
}


def events(schema: str, logs: list[str]) -> list[Event]:
    command = ["logstitch", "--quiet", "--origin", "--schema", schema, "--add", "service=shop", *logs]
    return [json.loads(line) for line in subprocess.check_output(command).splitlines()]


def leaves(members: Event, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in members.items():
        if isinstance(value, dict):
            yield from leaves(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def check_ecs(fields: dict[str, Event], written: list[Event]) -> None:
    field_sets = {name.split(".")[0] for name in fields}
    seen = set()
    for name, value in (leaf for event in written for leaf in leaves(event)):
        if name.split(".")[0] in field_sets and name not in ECS_EXTENSIONS:
            assert name in fields, f"{name} is in a field set of ECS, and is none of its fields"
            values = value if "array" in fields[name]["normalize"] else [value]
            assert all(map(ECS_TYPES[fields[name]["type"]], values)), f"{name}: {value!r}"
            seen.add(name)
    assert {"error.stack_trace", "event.duration", "log.origin.file.line", "trace.id"} <= seen
    print(f"ecs: {len(written)} events, {len(seen)} fields of the right type")


def check_gcp(written: list[Event]) -> None:
    seen = set()
    for event in written:
        LogSeverity.Value(event["severity"])
        Timestamp().FromJsonString(event["time"])
        for key in GCP_MESSAGES.keys() & event.keys():
            # This raises on an unknown field, and on a value of the wrong type.
            ParseDict(event[key], GCP_MESSAGES[key]())
            seen.add(key)
    assert seen == GCP_MESSAGES.keys()
    print(f"gcp: {len(written)} events, each read by the protobuf definitions")


if __name__ == "__main__":
    check_ecs(json.loads(Path(sys.argv[1]).read_text()), events("ecs", sys.argv[2:]))
    check_gcp(events("gcp", sys.argv[2:]))
