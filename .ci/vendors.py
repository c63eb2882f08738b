"""vendors.py ECS_FIELDS LOG...: converts the logs in every schema, and checks each event against its definition.

ECS, Google and OpenTelemetry publish definitions that a program can read. Datadog's types are from its list of standard
attributes. To the given logs, one is added in which an application uses the vendors' names, rightly and wrongly.
"""

import ipaddress
import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from google.cloud.logging_v2.types import LogEntryOperation, LogEntrySourceLocation
from google.logging.type.http_request_pb2 import HttpRequest
from google.logging.type.log_severity_pb2 import LogSeverity
from google.protobuf.json_format import ParseDict
from google.protobuf.timestamp_pb2 import Timestamp
from opentelemetry.proto.logs.v1.logs_pb2 import LogsData

Event = dict[str, Any]
# A check raises if the event is wrong, and yields the names of the fields that it has checked.
Check = Callable[[Event], Iterator[str]]

SEVERITIES = {"debug", "info", "notice", "warning", "error", "critical", "alert", "emergency"}

ECS_TYPES: dict[str, Callable[[Any], object]] = {
    # Elasticsearch takes a number or a boolean for its spelling.
    "keyword": lambda value: isinstance(value, str | int | float),
    "wildcard": lambda value: isinstance(value, str | int | float),
    "match_only_text": lambda value: isinstance(value, str | int | float),
    "long": lambda value: type(value) is int,
    "date": datetime.fromisoformat,
    "ip": ipaddress.ip_address,
}
# The one key that logstitch adds inside a field set of ECS.
ECS_EXTENSIONS = {"error.fingerprint"}
ELASTICSEARCH_NAMES = {"_id", "_index", "_routing", "_source", "_version"}

GCP = "logging.googleapis.com/"
GCP_MESSAGES = {
    "httpRequest": HttpRequest,
    GCP + "sourceLocation": LogEntrySourceLocation.pb(),
    GCP + "operation": LogEntryOperation.pb(),
}
GCP_TYPES = {GCP + "trace": str, GCP + "spanId": str, GCP + "trace_sampled": bool, "stack_trace": str, "message": str}

DATADOG_STRINGS = """message service dd.trace_id dd.span_id db.operation db.statement error.kind error.message
    error.stack http.method http.referer http.request_id http.url http.url_details.path http.useragent http.version
    logger.method_name logger.name logger.thread_name network.client.ip syslog.hostname"""
DATADOG_TYPES: dict[str, type] = {
    **dict.fromkeys(DATADOG_STRINGS.split(), str),
    **dict.fromkeys(["duration", "http.status_code", "network.bytes_written"], int),
}
# Datadog would take any of these for the event's time, level or host.
DATADOG_RIVALS = {"@timestamp", "timestamp", "date", "status", "severity", "level", "host", "hostname"}


def unique(pairs: list[tuple[str, Any]]) -> Event:
    members = dict(pairs)
    assert len(members) == len(pairs), f"a key stands twice in {[key for key, _ in pairs]}"
    return members


def leaves(members: Event, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in members.items():
        if isinstance(value, dict):
            yield from leaves(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def typed(members: Event, types: dict[str, type]) -> Iterator[str]:
    for name in types.keys() & members.keys():
        assert type(members[name]) is types[name], name
        yield name


def check_basic(event: Event) -> Iterator[str]:
    assert list(event)[:4] == ["time", "severity", "message", "metadata"]
    assert datetime.fromisoformat(event["time"]).tzinfo and event["severity"] in SEVERITIES
    types = {"message": str, "error.type": str, "request.connection.status": int, "query.sql": str, "trace": str}
    yield from typed(dict(leaves(event)), types)


def check_flat(event: Event) -> Iterator[str]:
    assert datetime.fromisoformat(event["time"]).tzinfo and event["level"] in SEVERITIES
    assert all(isinstance(value, str | int | float) for value in event.values())
    yield from typed(event, {"msg": str, "exception.type": str, "request.status": int})


def check_ecs(fields: dict[str, Event], field_sets: set[str], event: Event) -> Iterator[str]:
    assert list(event)[:4] == ["@timestamp", "log.level", "message", "ecs.version"]
    assert not ELASTICSEARCH_NAMES & event.keys()
    members = unique(list(leaves(event)))
    for name, value in members.items():
        parts = name.split(".")
        values = value if isinstance(value, list) else [value]
        assert len(parts) <= 20 and not any(".".join(parts[:end]) in members for end in range(1, len(parts))), name
        assert all(-(2**63) <= each < 2**63 for each in values if isinstance(each, int)), name
        assert len({float if type(each) is int else type(each) for each in values if each is not None}) <= 1, name
        if parts[0] == "labels":
            assert len(parts) == 2, name
        elif parts[0] in field_sets and name not in ECS_EXTENSIONS:
            assert name in fields, f"{name} is in a field set of ECS, and is none of its fields"
            assert all(map(ECS_TYPES[fields[name]["type"]], values)), name
            yield name


def check_gcp(event: Event) -> Iterator[str]:
    LogSeverity.Value(event["severity"])
    Timestamp().FromJsonString(event["time"])
    assert all(isinstance(label, str) for label in event.get(GCP + "labels", {}).values())
    yield from typed(event, GCP_TYPES)
    for key in GCP_MESSAGES.keys() & event.keys():
        # This raises on an unknown field, and on a value of the wrong type.
        ParseDict(event[key], GCP_MESSAGES[key]())
        yield key


def check_datadog(event: Event) -> Iterator[str]:
    members = unique(list(leaves(event)))
    assert datetime.fromisoformat(members["syslog.timestamp"]).tzinfo and members["syslog.severity"] in SEVERITIES
    assert not DATADOG_RIVALS & event.keys()
    yield from typed(members, DATADOG_TYPES)


def check_otel(event: Event) -> Iterator[str]:
    ParseDict(event, LogsData())
    [record] = event["resourceLogs"][0]["scopeLogs"][0]["logRecords"]
    assert 1 <= record["severityNumber"] <= 24
    # OTLP spells ids in hex, where the parser above takes any Base64.
    for key, digits in ("traceId", 32), ("spanId", 16):
        assert key not in record or re.fullmatch(f"[0-9a-fA-F]{{{digits}}}", record[key]), key
    yield from unique([(attribute["key"], attribute["value"]) for attribute in record["attributes"]])


def own_keys_log(ecs_fields: dict[str, Event]) -> str:
    """Gives each of the vendors' names each kind of value, under a dotted key and nested."""
    paths = [name.split(".") for name in [*ecs_fields, "labels.bay", *ELASTICSEARCH_NAMES, *DATADOG_TYPES]]
    paths += [[key, field.json_name] for key, message in GCP_MESSAGES.items() for field in message.DESCRIPTOR.fields]
    paths += [[key] for key in GCP_TYPES] + [[GCP + "labels", "bay"]]
    values = ["word", "192.0.2.7", 200, 0.5, 2**64, True, ["a", 1], {"a": 1}]
    lines = []
    # ECS repeats its field sets inside each other, where an application does not reach.
    for path in (path for path in paths if len(path) <= 3 or path[0] in ("http", "log", "service")):
        for number, value in enumerate(values):
            *outer, key = path if number % 2 else [".".join(path)]
            members: Event = {key: value}
            for key in reversed(outer):
                members = {key: members}
            lines.append(json.dumps(members | {"time": "2026-03-02T09:14:07Z", "level": "info", "message": "done"}))
    return "\n".join(lines)


def run(schema: str, check: Check, wanted: set[str], logs: list[str]) -> None:
    command = ["logstitch", "--quiet", "--origin", "--schema", schema, "--add", "service=shop", *logs]
    lines = subprocess.check_output(command).splitlines()
    seen: set[str] = set()
    for line in lines:
        try:
            seen.update(check(json.loads(line, object_pairs_hook=unique)))
        except Exception as error:
            error.add_note(f"in the {schema} event {line[:2000].decode(errors='replace')}")
            raise
    assert wanted <= seen, f"no {schema} event has {wanted - seen}"
    print(f"{schema}: {len(lines)} events, {len(seen)} fields checked")


def main(ecs_path: str, *logs: str) -> None:
    fields = json.loads(Path(ecs_path).read_text())
    ecs = partial(check_ecs, fields, {name.split(".")[0] for name in fields})
    with tempfile.NamedTemporaryFile("w", suffix=".log") as own_keys:
        print(own_keys_log(fields), file=own_keys, flush=True)
        inputs = [*logs, own_keys.name]
        run("basic", check_basic, {"error.type", "request.connection.status", "query.sql"}, inputs)
        run("flat", check_flat, {"exception.type", "request.status"}, inputs)
        run("ecs", ecs, {"error.stack_trace", "event.duration", "log.origin.file.line", "trace.id"}, inputs)
        run("gcp", check_gcp, GCP_MESSAGES.keys() | GCP_TYPES.keys(), inputs)
        run("datadog", check_datadog, {"error.stack", "http.status_code", "db.statement", "dd.trace_id"}, inputs)
        run("otel", check_otel, {"exception.stacktrace", "http.response.status_code", "db.query.text"}, inputs)


if __name__ == "__main__":
    main(*sys.argv[1:])
