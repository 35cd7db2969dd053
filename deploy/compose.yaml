# Three nodes and PostgreSQL, running the example furnace. In this folder:
#   ./make-certificates.sh tls a b c && sudo chown -R 1654 tls/a tls/b tls/c
#   WMS_PASSWORD=… WMS_HTTP_TOKEN=… docker compose -p wms up --build
# The page is then at http://127.0.0.1:5081, 5082 and 5083.

x-node: &node
  build: { context: .., dockerfile: deploy/Dockerfile }
  environment:
    WMS_JOURNAL: Host=db;Database=wms;Username=wms;Password=${WMS_PASSWORD:?Set WMS_PASSWORD}
    WMS_HTTP_TOKEN: ${WMS_HTTP_TOKEN:?Set WMS_HTTP_TOKEN to 16 characters or more}
  depends_on: [db]
  restart: unless-stopped # A node that was downed exits, to be restarted.
  stop_grace_period: 90s
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: { driver: local } # Rotates, which the default does not.
  healthcheck:
    # The image has no curl.
    test: [CMD, bash, -c, "exec 3<>/dev/tcp/127.0.0.1/5080 && printf 'GET /readyz HTTP/1.0\\r\\n\\r\\n' >&3 && grep -q '^HTTP/1.1 200' <&3"]
    interval: 10s
    start_period: 60s

services:
  db:
    image: postgres:15
    environment:
      POSTGRES_USER: wms
      POSTGRES_PASSWORD: ${WMS_PASSWORD:?Set WMS_PASSWORD}
    volumes: ["db:/var/lib/postgresql/data"]
    restart: unless-stopped
    healthcheck:
      test: [CMD, pg_isready, -U, wms]
      interval: 10s
  a:
    <<: *node
    command: >-
      run --config /etc/wms/plant.toml --tls /etc/wms-tls --http http://0.0.0.0:5080
      --node a --listen a:4053 --join a:4053,b:4053,c:4053
    ports: ["127.0.0.1:5081:5080"]
    volumes: ["a:/var/lib/wms", "./tls/a:/etc/wms-tls:ro", "../config/furnace:/etc/wms:ro"]
  b:
    <<: *node
    command: >-
      run --config /etc/wms/plant.toml --tls /etc/wms-tls --http http://0.0.0.0:5080
      --node b --listen b:4053 --join a:4053,b:4053,c:4053
    ports: ["127.0.0.1:5082:5080"]
    volumes: ["b:/var/lib/wms", "./tls/b:/etc/wms-tls:ro", "../config/furnace:/etc/wms:ro"]
  c:
    <<: *node
    command: >-
      run --config /etc/wms/plant.toml --tls /etc/wms-tls --http http://0.0.0.0:5080
      --node c --listen c:4053 --join a:4053,b:4053,c:4053
    ports: ["127.0.0.1:5083:5080"]
    volumes: ["c:/var/lib/wms", "./tls/c:/etc/wms-tls:ro", "../config/furnace:/etc/wms:ro"]

volumes: { db: {}, a: {}, b: {}, c: {} }
