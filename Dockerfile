ARG BASE=python:3.11-slim

FROM ${BASE} AS build
ENV PATH=/opt/givens/bin:$PATH PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /source
COPY requirements.txt ./
RUN python3 -m venv /opt/givens && pip install --requirement requirements.txt
COPY pyproject.toml README.md ./
COPY app app
COPY templates templates
COPY static static
COPY docs/input.md docs/
RUN pip install --no-deps .
# The kernels are compiled for this CPU. On another they are compiled again at the start, into /tmp.
WORKDIR /
RUN python -c "from app.solver.warm import load_every_kernel; load_every_kernel()" && chmod -R a+rX /opt/givens

FROM ${BASE}
COPY --from=build /opt/givens /opt/givens
ENV PATH=/opt/givens/bin:$PATH PORT=8000
USER 10001:10001
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=5s --start-period=120s \
    CMD ["python", "-c", "import http.client as h, os; c = h.HTTPConnection('127.0.0.1', int(os.environ['PORT'])); c.request('GET', '/healthz'); assert c.getresponse().status == 200"]
CMD ["givens", "serve", "--host", "0.0.0.0"]
