# From the repository's root: docker build --file deploy/Dockerfile --tag spanquote:0.1.0 .

FROM rust:1.95.0-slim-bookworm AS build
WORKDIR /build
COPY . .
# Naming the target keeps crt-static away from build scripts and macros, on amd64 and arm64 alike.
# A static glibc resolves names by itself from 2.34 on, so the base must not be older than bookworm.
# Cargo judges the cache by file times, which COPY keeps, so our files are touched first: an older
# checkout would otherwise get a newer one's binary. The locks let parallel builds take turns.
ARG TARGETARCH
RUN --mount=type=cache,target=/usr/local/cargo/registry,sharing=locked \
    --mount=type=cache,target=/build/target,id=spanquote-$TARGETARCH,sharing=locked \
    find . -path ./target -prune -o -type f -exec touch {} + \
    && RUSTFLAGS="-C target-feature=+crt-static -C strip=symbols" \
    cargo install --path . --locked --target host-tuple --no-track --root rootfs/usr/local \
    && install -D -m 644 -t rootfs/etc/ssl/certs /etc/ssl/certs/ca-certificates.crt \
    && install -d empty

FROM scratch
ARG VERSION=0.1.0
ARG REVISION=unknown
LABEL org.opencontainers.image.title="spanquote" \
      org.opencontainers.image.description="A gRPC service that quotes the cheapest way to connect every town to an airport" \
      org.opencontainers.image.version="$VERSION" \
      org.opencontainers.image.revision="$REVISION"
COPY --from=build /build/rootfs/ /
# A new volume takes its owner from the directory that it covers.
COPY --from=build --chown=65532:65532 /build/empty /data
COPY --from=build --chown=65532:65532 /build/empty /tmp
ENV SPANQUOTE_LISTEN=[::]:50051 \
    SPANQUOTE_ADMIN_LISTEN=[::]:9090 \
    SPANQUOTE_STORE=/data/store
USER 65532:65532
VOLUME /data
EXPOSE 50051 9090
HEALTHCHECK --interval=10s --timeout=5s --start-period=10s CMD ["/usr/local/bin/spanquote", "health"]
ENTRYPOINT ["/usr/local/bin/spanquote"]
CMD ["serve"]
