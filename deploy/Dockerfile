# Untested: this image has not been built. From the project's root:
#   docker build --file deploy/Dockerfile --tag keysparq .
#   docker run --publish 127.0.0.1:8740:8740 --volume "$PWD/my-graph:/data:ro" keysparq
FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo install --locked --path . --root /installed

FROM debian:bookworm-slim
# The authorities that PostgreSQL's sslrootcert=system trusts.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends ca-certificates \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /installed/bin/keysparq /usr/local/bin/
COPY LICENSE-* ontologies/lexicon/LICENSE-* /usr/share/doc/keysparq/
# Nobody, by number, since Kubernetes cannot tell from a name that it is not root.
USER 65534:65534
ENV KEYSPARQ_BIND=0.0.0.0:8740
EXPOSE 8740
ENTRYPOINT ["keysparq"]
CMD ["serve", "--data", "/data"]
