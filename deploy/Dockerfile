# From source, at the root of the repository:  docker build -f deploy/Dockerfile -t oad .
# From an unpacked archive of `make dist`:     docker build -f deploy/Dockerfile -t oad --target prebuilt FOLDER
ARG BUILD_IMAGE=rust:1.95-slim-bookworm
# It needs libstdc++, and a glibc at least as new as the build's.
ARG BASE_IMAGE=debian:bookworm-slim

FROM ${BASE_IMAGE} AS runtime
# The authorities are for sending traces over TLS. Debian keeps only the newest version, so none can be pinned.
# hadolint ignore=DL3008
RUN if [ ! -e /etc/ssl/certs/ca-certificates.crt ]; then \
        apt-get update && apt-get install -y --no-install-recommends ca-certificates && rm -rf /var/lib/apt/lists/*; \
    fi \
    && install -d -o 10001 -g 10001 /var/lib/oad
# A number, so that Kubernetes can tell that it is not root.
USER 10001:10001
ENV PATH=/opt/oad:$PATH
EXPOSE 7400 7401
ENTRYPOINT ["oad"]
CMD ["--help"]

# Docker's classic builder runs every stage above its target. So this one comes before the build,
# and takes the whole folder, which works in a build from source too.
FROM runtime AS prebuilt
COPY . /opt/oad/

FROM ${BUILD_IMAGE} AS build
WORKDIR /source
COPY Cargo.toml ./
COPY scripts/setup.sh scripts/
RUN scripts/setup.sh build
COPY . .
RUN cargo install --locked --path services/cli --root /built && strip /built/bin/oad

FROM runtime
COPY --from=build /built/bin/oad /opt/oad/
