#!/usr/bin/env bash
# Runs a real Elixir program under `logstitch --`, as PID 1 if this machine allows it.
set -euo pipefail
events=$(mktemp)
trap 'jobs -p | xargs --no-run-if-empty kill -KILL || true; rm -f "$events"' EXIT
export PASSWORD="sesame-$RANDOM-$RANDOM" LANG=C.UTF-8

as_init=(unshare --pid --fork --mount-proc --kill-child)
"${as_init[@]}" true 2>/dev/null || as_init=()
"${as_init[@]}" logstitch -- elixir .ci/crash.exs >"$events" &
job=$!

for _ in {1..600}; do
  grep --quiet gen_server "$events" && grep --quiet ready "$events" && break
  sleep 0.1
done
if ((${#as_init[@]})); then pkill -TERM --parent "$job"; else kill -TERM "$job"; fi
wait "$job" && code=0 || code=$?

cat "$events"
[[ $code == 7 ]]
[[ $(<"$events") != *"$PASSWORD"* ]]
jq --slurp --exit-status '
  (map(select(.report)) | length == 1 and all(
    .report.process == "Shop.Cart" and .error.type == "KeyError" and (.report.state | contains("[REDACTED]"))
  )) and any(.message == "last words" and .origin.stream == "stderr")' "$events" >/dev/null
echo "one redacted report, the last words and the exit code${as_init[*]:+, as PID 1}"
