#!/usr/bin/env bash
# Runs the operational scenarios, and has Prometheus's own tools check and scrape --metrics on loopback.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'jobs -p | xargs --no-run-if-empty kill -KILL || true; rm -rf "$work"' EXIT

packages=(curl jq prometheus zstd)
if ! dpkg -s "${packages[@]}" >/dev/null 2>&1; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}" >/dev/null
fi

if [[ -d ../shared ]]; then
  ../shared/tools/scenarios --bin logstitch
fi

eventually() {
  for _ in {1..600}; do
    "$@" >/dev/null 2>&1 && return
    sleep 0.1
  done
  echo "waited in vain for: $*" >&2
  return 1
}

fetch() {
  curl --silent --fail --noproxy '*' --max-time 10 "$@"
}

# Both servers take any free port, and say which in their first lines.
address_in() {
  grep --only-matching --max-count 1 '127\.0\.0\.1:[1-9][0-9]*' "$1"
}

printf '2026-03-02 09:14:07.120 [error] login failed password=opensesame\n' >"$work/app.log"
logstitch --follow --metrics 127.0.0.1:0 --output "$work/events" "$work/app.log" 2>"$work/logstitch.err" &
eventually test -s "$work/events"
target=$(address_in "$work/logstitch.err")
fetch "http://$target/healthz" >/dev/null
fetch "http://$target/metrics" | promtool check metrics
echo "promtool accepts /metrics"

cat >"$work/prometheus.yml" <<YAML
scrape_configs:
  - {job_name: logstitch, scrape_interval: 1s, static_configs: [{targets: ["$target"]}]}
YAML
prometheus --config.file "$work/prometheus.yml" --storage.tsdb.path "$work/data" \
  --web.listen-address 127.0.0.1:0 2>"$work/prometheus.err" &
listening() {
  grep 'Listening on' "$work/prometheus.err" | address_in -
}
eventually listening
scraped() {
  fetch "http://$(listening)/api/v1/query" --data-urlencode 'query=logstitch_events_total{severity="error"}' |
    jq --exit-status '.data.result[0].value[1] == "1"'
}
eventually scraped
echo "Prometheus has scraped the event's count"
