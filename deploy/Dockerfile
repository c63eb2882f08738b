# A static binary in an empty image. The time zones are compiled in.
#
#     docker build -f deploy/Dockerfile -t logstitch .
#
# Two lines add it to an application's image, whose CMD stays as it is:
#
#     COPY --from=logstitch /logstitch /usr/local/bin/logstitch
#     ENTRYPOINT ["logstitch", "--"]

FROM rust:1.95 AS build
WORKDIR /src
COPY . .
# Naming the target keeps the static linking away from the build's own macros.
RUN RUSTFLAGS="-C target-feature=+crt-static -C strip=symbols" cargo install --locked --path . --target host-tuple --root out

FROM scratch
COPY --from=build /src/out/bin/logstitch /logstitch
USER 65532:65532
ENTRYPOINT ["/logstitch"]
