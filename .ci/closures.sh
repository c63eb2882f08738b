#!/usr/bin/env bash
# Guards against rust-lang/rust#155241. When a closure is called twice with the same large value, an optimised build
# lets the second call see what the first did to its copy. With a cursor, that can leave a secret unmasked.
set -euo pipefail
cd "$(dirname "$0")/.."
mir=$(mktemp)
trap 'rm -f "$mir"' EXIT

CARGO_INCREMENTAL=0 cargo rustc --quiet --locked --lib -- -C opt-level=3 -C no-prepopulate-passes --emit "mir=$mir"
calls=$(grep --extended-regexp --only-matching '<.* as Fn(Mut|Once)?<\(.+\)>>::call[a-z_]*\(.*, (copy|move) _[0-9]+\)' "$mir")
# A call that copies its arguments shares them. That is harmless only for a lone number or reference.
if grep ', copy _[0-9]*)$' <<<"$calls" | grep --invert-match --extended-regexp '<\((usize|u8|&[^,]*),\)>>'; then
  echo "closures.sh: make a function of each of these closures" >&2
  exit 1
fi
