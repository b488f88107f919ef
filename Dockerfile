FROM python:3.11-slim AS build
RUN python -m venv /opt/rfdocket
COPY requirements.txt /source/
RUN /opt/rfdocket/bin/pip install --no-cache-dir --requirement /source/requirements.txt
COPY . /source
RUN /opt/rfdocket/bin/pip install --no-cache-dir --no-deps /source

FROM python:3.11-slim
RUN useradd --system --uid 10001 --create-home rfdocket \
    && install --directory --owner rfdocket --mode 700 /data
COPY --from=build /opt/rfdocket /opt/rfdocket
ENV PATH=/opt/rfdocket/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    RFDOCKET_HOME=/data \
    RFDOCKET_HOST=0.0.0.0
USER rfdocket
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["rfdocket", "serve"]
