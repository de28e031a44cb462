# From the top of the source tree:
#     docker build -f docker/Dockerfile -t famid .                     the daemon
#     docker build -f docker/Dockerfile -t famid-ray --target ray .    a Ray node with the Python package
ARG BASE=debian:bookworm-slim

FROM ${BASE} AS tools
WORKDIR /src
COPY scripts/install scripts/packages.tsv scripts/
RUN scripts/install build deb wheel

FROM tools AS deb
COPY . .
RUN scripts/package deb

FROM tools AS wheel
COPY . .
RUN scripts/package wheel

FROM ${BASE} AS user
RUN groupadd --gid 6502 famid && useradd --uid 6502 --gid famid --no-log-init --home-dir /data famid \
    && install -d -o famid -g 0 -m 0770 /data

# KubeRay starts Ray from a login shell, which sets PATH anew, and probes it with wget.
FROM user AS ray
COPY --from=wheel /src/dist/famid-*.whl /mnt/
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends python3-venv wget \
    && rm -rf /var/lib/apt/lists/* \
    && python3 -m venv /opt/famid \
    && /opt/famid/bin/pip install --no-cache-dir /mnt/famid-*.whl 'ray[default]' \
    && echo "PATH=/opt/famid/bin:\$PATH" > /etc/profile.d/famid.sh
COPY examples /opt/famid/examples
ENV PATH=/opt/famid/bin:$PATH
USER 6502:6502
WORKDIR /data

FROM user AS daemon
COPY --from=deb /src/dist/famid_*.deb /mnt/
# hadolint ignore=DL3008
RUN apt-get update \
    && apt-get install -y --no-install-recommends /mnt/famid_*.deb curl \
    && rm -rf /var/lib/apt/lists/*
COPY docker/entrypoint /usr/local/bin/
USER 6502:6502
WORKDIR /data
VOLUME /data
EXPOSE 6502
# The second try is for a daemon that serves HTTPS.
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["sh", "-c", \
    "curl -fs --noproxy '*' http://127.0.0.1:6502/healthz || curl -fsk --noproxy '*' https://127.0.0.1:6502/healthz"]
ENTRYPOINT ["entrypoint"]
CMD ["serve"]
