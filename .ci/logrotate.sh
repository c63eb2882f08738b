#!/usr/bin/env bash
# Follows a file while the real logrotate rotates it, and finds every record once and whole.
set -euo pipefail
work=$(mktemp -d)
trap 'jobs -p | xargs --no-run-if-empty kill -KILL || true; rm -rf "$work"' EXIT

start() {
  logstitch --follow --state "$directory/state" --output "$directory/events" "$directory/logs/*.log" &
  follower=$!
}

stop() {
  kill -TERM "$follower"
  wait "$follower"
}

write() {
  for _ in {1..200}; do
    written=$((written + 1))
    printf '2026-03-02 09:14:07.120 [error] record %d\n  end of %d\n' "$written" "$written"
  done >>"$directory/logs/app.log"
}

rotate() {
  logrotate --force --state "$directory/logrotate.status" "$directory/logrotate.conf"
}

catch_up() {
  for _ in {1..300}; do
    grep --quiet --no-messages "end of $written\"" "$directory/events" && return
    sleep 0.1
  done
  echo "record $written never came" >&2
  return 1
}

for method in "create" "create compress delaycompress" "create compress" "copytruncate" "copytruncate compress"; do
  directory=$(mktemp -d -p "$work")
  mkdir "$directory/logs"
  printf '%s {\nrotate 20\n%s\n}\n' "$directory/logs/app.log" "${method// /$'\n'}" >"$directory/logrotate.conf"
  written=0

  write; start; catch_up
  for _ in 1 2 3; do
    write; rotate; write; catch_up
  done
  # Two rotations while it is down.
  stop; write; rotate; write; rotate; write
  start; catch_up; stop

  jq --slurp --exit-status --argjson count "$written" \
    'map(.message) == [range(1; $count + 1) | "record \(.)\n  end of \(.)"]' "$directory/events" >/dev/null
  echo "$method: $written records, each once"
done
