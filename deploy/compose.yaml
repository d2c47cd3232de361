# A coordinator and its workers on one machine. See docs/deploy.md.
x-server: &server
  image: ${OAD_IMAGE:-oad}
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # Longer than the drain.
  stop_grace_period: 30s

x-settings: &settings
  OAD_TOKEN: ${OAD_TOKEN:?set OAD_TOKEN to a secret, such as the output of openssl rand -hex 32}
  OAD_DRAIN_TIMEOUT: 20s
  OAD_METRICS_LISTEN: 0.0.0.0:9464

services:
  coordinator:
    <<: *server
    command: [coordinator]
    depends_on: [worker]
    environment:
      <<: *settings
      OAD_LISTEN: 0.0.0.0:7400
      OAD_DATA_DIR: /var/lib/oad
      # Docker's DNS gives this name the address of every worker.
      OAD_WORKERS: worker:7401
    # Loopback only, since there is no TLS here.
    ports: ["127.0.0.1:${OAD_PORT:-7400}:7400"]
    volumes: ["jobs:/var/lib/oad"]

  worker:
    <<: *server
    command: [worker]
    environment:
      <<: *settings
      OAD_LISTEN: 0.0.0.0:7401
      OAD_THREADS: ${OAD_WORKER_THREADS:-1}

volumes:
  jobs:
