# Any image of Debian 12 will do.
ARG BASE_IMAGE=debian:12-slim

FROM ${BASE_IMAGE} AS build
WORKDIR /src
COPY deploy/install-packages deploy/packages.txt deploy/
RUN deploy/install-packages deploy/packages.txt
COPY . .
RUN cmake --preset default -DCITYGEN_BUILD_TESTS=OFF \
 && cmake --build build --parallel "$(nproc)" \
 && cpack --config build/CPackConfig.cmake -B /out

FROM ${BASE_IMAGE}
COPY --from=build /out/*.deb /tmp/
RUN apt-get update \
 && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends /tmp/*.deb curl \
 && rm -rf /tmp/*.deb /var/lib/apt/lists/* /var/cache/apt/archives/*.deb \
 && useradd --uid 10001 --user-group --home-dir /data citygen \
 && install -d -o citygen -g citygen /data

# At these addresses the server starts only with CITYGEN_TOKENS or CITYGEN_ALLOW_ANONYMOUS=true.
ENV CITYGEN_LISTEN=0.0.0.0:50051 CITYGEN_HTTP=0.0.0.0:8080 CITYGEN_METRICS=0.0.0.0:9464 \
    CITYGEN_STORE=/data/citygen.db CITYGEN_LOG_FORMAT=json
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 50051 8080 9464
HEALTHCHECK --interval=10s --timeout=3s \
  CMD curl --fail --silent --noproxy '*' "http://127.0.0.1:${CITYGEN_HTTP##*:}/readyz" || exit 1
ENTRYPOINT ["citygen-server"]
