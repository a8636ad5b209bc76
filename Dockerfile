FROM python:3.11-slim AS build
RUN python -m venv /opt/equator
WORKDIR /source
COPY requirements/run.lock .
RUN /opt/equator/bin/pip install --no-cache-dir -r run.lock
COPY pyproject.toml README.md ./
COPY equator equator
COPY worker worker
COPY app app
RUN /opt/equator/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home equator && install -d -o equator -m 700 /data
COPY --from=build /opt/equator /opt/equator
USER 10001
WORKDIR /home/equator
ENV PATH=/opt/equator/bin:$PATH \
    NUMBA_CACHE_DIR=/home/equator/kernels \
    EQUATOR_HOST=0.0.0.0 \
    EQUATOR_DATA_DIR=/data
# Compile now, so that containers start in seconds. Another kind of processor compiles again.
RUN python -c "import equator.solving as s; s.warm_up()"
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import urllib.request as u; u.urlopen('http://127.0.0.1:8000/healthz')"]
ENTRYPOINT ["equator"]
CMD ["serve"]
