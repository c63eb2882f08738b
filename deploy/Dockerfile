# A static, profile-guided binary in an empty image. The time zones are compiled in.
#
#     docker build -f deploy/Dockerfile -t logstitch .
#
# Two lines add it to an application's image, whose CMD stays as it is:
#
#     COPY --from=logstitch /logstitch /usr/local/bin/logstitch
#     ENTRYPOINT ["logstitch", "--"]

FROM rust:1.95 AS build
WORKDIR /src
RUN rustup component add llvm-tools
COPY . .
RUN RUSTFLAGS="-C target-feature=+crt-static -C strip=symbols" deploy/build.sh out/logstitch

FROM scratch
COPY --from=build /src/out/logstitch /logstitch
USER 65532:65532
ENTRYPOINT ["/logstitch"]
