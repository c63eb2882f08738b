#!/usr/bin/env bash
# static.sh DIR: runs the Dockerfile's build command, and tries the binary in DIR as its whole root.
set -euo pipefail
image=$1

build=$(sed -n 's/^RUN //p' deploy/Dockerfile)
bash -c "${build/--root out/--quiet --root \"\$0\"}" "$image.build"
mkdir "$image"
cp "$image.build/bin/logstitch" "$image"

for zone in "env TZ=Europe/Paris" "env LOGSTITCH_TIMEZONE=Europe/Paris"; do
  event=$(echo '2026-07-01 12:00:00.000 [info] noon' | $zone chroot --userspec 65532:65532 "$image" /logstitch)
  jq --exit-status '.time == "2026-07-01T10:00:00.000Z"' <<<"$event" >/dev/null
done
echo "runs in an empty root, with time zones"
