# Settings come from a .env file beside this one: see docs/production.md.
# That includes OAuth, webhook secrets and the mail limit: see docs/mail-providers.md.
name: rfdocket

x-product: &product
  build: .
  restart: unless-stopped
  init: true
  volumes:
    - data:/data
    # For Google Workspace, with RFDOCKET_OAUTH_KEY_FILE=/run/google-key.json in .env:
    # - /etc/rfdocket/google-key.json:/run/google-key.json:ro
  env_file: .env
  environment:
    DATABASE_URL: postgres://rfdocket:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres/rfdocket
    REDIS_URL: redis://redis/0

# The web service migrates the database, so the others wait for it.
x-after-web: &after-web
  web:
    condition: service_healthy
  redis:
    condition: service_healthy

services:
  web:
    <<: *product
    command: [rfdocket, serve, --port, "8000"]
    ports:
      - 127.0.0.1:8000:8000
    depends_on:
      postgres:
        condition: service_healthy
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - from urllib.request import urlopen; urlopen("http://127.0.0.1:8000/healthz?only=database")
      interval: 10s
      start_period: 30m # an upgrade backs up and migrates first

  worker:
    <<: *product
    command: [celery, --app, rfdocket, worker, --concurrency, "4"]
    stop_grace_period: 2m
    depends_on: *after-web
    healthcheck:
      test: [CMD, celery, --app, rfdocket, inspect, ping, --timeout, "10"]
      interval: 1m
      timeout: 30s

  beat:
    <<: *product
    command: [celery, --app, rfdocket, beat]
    depends_on: *after-web
    healthcheck:
      # Beat answers no questions; a recent sweep is the sign that it works.
      test:
        - CMD
        - python
        - -c
        - from urllib.request import Request, urlopen; urlopen(Request("http://web:8000/healthz?only=sweep", headers=dict(Host="localhost")))
      interval: 1m

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: rfdocket
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, rfdocket]
      interval: 5s

  redis:
    image: redis:7
    restart: unless-stopped
    # It holds only wake-up calls, so there is nothing in it to save.
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

  # For a trial: `--profile mail-catcher`, with EMAIL_URL=smtp://mail-catcher:2525.
  # It prints each message to its log and passes nothing on.
  mail-catcher:
    build: .
    profiles: [mail-catcher]
    init: true
    command: [aiosmtpd, --nosetuid, --listen, "0.0.0.0:2525"]
    healthcheck:
      test: [CMD, python, -c, 'from smtplib import SMTP; SMTP("127.0.0.1", 2525).quit()']

volumes:
  data:
  postgres:
