FROM node:22-bookworm-slim AS build
RUN apt-get update && apt-get install -y --no-install-recommends python3-venv
COPY . /source
RUN python3 -m venv /builder && /builder/bin/pip wheel --no-deps --wheel-dir /wheels /source

FROM python:3.13-slim-bookworm
COPY constraints.txt /tmp/
COPY --from=build /wheels /tmp/wheels
RUN pip install --no-cache-dir --constraint /tmp/constraints.txt "$(ls /tmp/wheels/*.whl)[otel]" \
    && useradd --system shipgraph \
    && install -d -o shipgraph -m 700 /data
USER shipgraph
ENV SHIPGRAPH_DATA_DIR=/data
VOLUME /data
EXPOSE 8000
HEALTHCHECK CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/__heartbeat__')"]
ENTRYPOINT ["shipgraph"]
CMD ["serve", "--host", "0.0.0.0"]
