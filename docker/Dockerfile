# Build from the repository's root: docker build --file docker/Dockerfile .
FROM python:3.11-slim AS build
RUN python -m venv /opt/oras
WORKDIR /source
COPY requirements.txt .
RUN /opt/oras/bin/pip install --no-cache-dir --requirement requirements.txt
COPY . .
RUN /opt/oras/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim
RUN useradd --uid 10001 --user-group --no-create-home --home-dir /data oras \
    && install --directory --owner oras --group oras --mode 700 /data
COPY --from=build /opt/oras /opt/oras
ENV PATH=/opt/oras/bin:$PATH ORAS_DATA_DIR=/data ORAS_LOG_FORMAT=json ORAS_LOG_LEVEL=info
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=10s --start-period=60s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/readyz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["oras-portal"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
