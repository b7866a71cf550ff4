# MongoDB and Redis for trying cttm with several processes. They have no passwords, and listen on loopback only.
#   docker compose up --detach --wait
#   CTTM_STORE=mongodb://127.0.0.1/cttm CTTM_REDIS=redis://127.0.0.1 npm start
services:
  mongo:
    image: mongo:8.0
    ports:
      - 127.0.0.1:27017:27017
    volumes:
      - mongo:/data/db
    healthcheck:
      test: [CMD, mongosh, --quiet, --eval, 'db.runCommand({ ping: 1 })']
      interval: 5s
      retries: 12

  redis:
    image: redis:7.2
    # A snapshot alone would bring back, after a crash, the sessions that ended since it was taken.
    command: [redis-server, --appendonly, 'yes', --appendfsync, always]
    ports:
      - 127.0.0.1:6379:6379
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      retries: 12

volumes:
  mongo:
