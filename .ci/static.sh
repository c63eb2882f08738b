#!/usr/bin/env bash
# static.sh DIR: runs the Dockerfile's build command, and tries the binary in DIR as its whole root.
set -euo pipefail
image=$1

# Where rustup cannot fetch LLVM's tools, conda-forge has them.
if ! rustup component add llvm-tools 2>/dev/null; then
  llvm=$(rustc -vV | sed -n 's/^LLVM version: \([0-9]*\).*/\1/p')
  micromamba create --quiet --yes --prefix "$image.llvm" --channel conda-forge "llvm-tools=$llvm" >/dev/null
  export LLVM_PROFDATA=$image.llvm/bin/llvm-profdata
fi
build=$(sed -n 's/^RUN \(.*build.sh\) .*/\1/p' deploy/Dockerfile)
bash -c "$build \"\$0\"" "$image/logstitch"

for zone in "env TZ=Europe/Paris" "env LOGSTITCH_TIMEZONE=Europe/Paris"; do
  event=$(echo '2026-07-01 12:00:00.000 [info] noon' | $zone chroot --userspec 65532:65532 "$image" /logstitch)
  jq --exit-status '.time == "2026-07-01T10:00:00.000Z"' <<<"$event" >/dev/null
done
echo "runs in an empty root, with time zones"
