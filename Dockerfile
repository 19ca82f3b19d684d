# Keep both images on one Debian release: the binary needs the glibc that it was linked against.
ARG BUILD_IMAGE=docker.io/library/rust:1.95-slim-trixie
ARG RUNTIME_IMAGE=docker.io/library/debian:trixie-slim

FROM ${BUILD_IMAGE} AS build
WORKDIR /src
COPY . .
# The cache keeps the compiled dependencies. Cargo judges our own files by their dates, which an
# older checkout would fool, so they are touched.
RUN --mount=type=cache,id=steadypack-target,target=/src/target,sharing=locked \
    touch src/lib.rs src/main.rs \
    && cargo build --profile dist --locked \
    && install --strip target/dist/steadypack /usr/local/bin/

FROM ${RUNTIME_IMAGE}
# The certificates are for PostgreSQL over TLS, and sqlite3 is for backups of a running server.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates sqlite3 \
    && rm -rf /var/lib/apt/lists/*
RUN groupadd --gid 10001 steadypack \
    && useradd --uid 10001 --gid 10001 --no-create-home --home-dir /data --shell /usr/sbin/nologin steadypack \
    && install --directory --owner 10001 --group 10001 /data
COPY --from=build /usr/local/bin/steadypack /usr/local/bin/

# A number, so that Kubernetes can tell that it is not root.
USER 10001:10001
WORKDIR /data
VOLUME /data
# Variables and not flags, so that the health check and a changed command see them too.
ENV STEADYPACK_LISTEN=0.0.0.0:8080 \
    STEADYPACK_DATABASE=sqlite:/data/steadypack.db
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=6s --start-period=5m CMD ["steadypack", "serve", "--check"]
ENTRYPOINT ["steadypack"]
CMD ["serve"]
