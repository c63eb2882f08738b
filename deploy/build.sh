#!/usr/bin/env bash
# build.sh FILE: makes a profile-guided release build, trained on fixtures/, and copies it to FILE.
#
# It needs an llvm-profdata of the same LLVM as rustc: the one that LLVM_PROFDATA names, or else that of
# `rustup component add llvm-tools`, or else the one on PATH. RUSTFLAGS is passed on.
set -euo pipefail
binary=$(realpath -m "${1:?name the file to write}")
cd "$(dirname "$0")/.."

host=$(rustc --print host-tuple)
llvm=$(rustc -vV | sed -n 's/^LLVM version: \([0-9]*\).*/\1/p')
profdata=${LLVM_PROFDATA:-$(PATH="$(rustc --print sysroot)/lib/rustlib/$host/bin:$PATH" command -v llvm-profdata || true)}
if ! "${profdata:-false}" merge --version 2>/dev/null | grep -q "version $llvm\."; then
  echo "build.sh: no llvm-profdata of LLVM $llvm; run 'rustup component add llvm-tools' or set LLVM_PROFDATA" >&2
  exit 1
fi

profiles=$(mktemp -d)
trap 'rm -rf "$profiles"' EXIT
built=target/guided/$host/release/logstitch

# Naming the target keeps the flags away from the build's own macros.
build() {
  RUSTFLAGS="${RUSTFLAGS:-} $1" cargo build --quiet --locked --release --target "$host" --target-dir target/guided
}

build "-C profile-generate=$profiles"
"$built" --quiet fixtures/*/*.log >/dev/null
for schema in flat ecs gcp datadog otel; do
  "$built" --quiet --schema "$schema" fixtures/corpus/{phoenix-prod,java-spring}.log >/dev/null
done
"$profdata" merge --output "$profiles/merged.profdata" "$profiles"/*.profraw
build "-C profile-use=$profiles/merged.profdata"
install -D "$built" "$binary"
