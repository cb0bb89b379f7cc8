FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo build --release --locked

FROM debian:bookworm-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates curl fonts-noto-cjk fonts-noto-core tzdata \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --uid 10001 --create-home --home-dir /var/lib/t3gate t3gate
COPY --from=build /source/target/release/t3gate /usr/local/bin/
USER 10001
WORKDIR /var/lib/t3gate
VOLUME /var/lib/t3gate
ENV T3GATE_LISTEN=0.0.0.0:8555
EXPOSE 8555
HEALTHCHECK --interval=10s --timeout=3s CMD ["curl", "-fsS", "http://127.0.0.1:8555/healthz"]
ENTRYPOINT ["t3gate"]
CMD ["serve"]
