# Databases for the demo and the tests, on loopback ports beside the standard ones. Their passwords are no secret.
#
#   docker compose up --detach --wait
#   DATABASE_URL=postgres://postgres:joinery@127.0.0.1:15432/demo npm start
#   DATABASE_URL=mysql://root:joinery@127.0.0.1:13306/demo npm start       # MySQL
#   DATABASE_URL=mariadb://root:joinery@127.0.0.1:13307/demo npm start     # MariaDB
#   POSTGRES_URL=postgres://postgres:joinery@127.0.0.1:15432/demo MYSQL_URL=mysql://root:joinery@127.0.0.1:13306/ \
#     MARIADB_URL=mariadb://root:joinery@127.0.0.1:13307/ npm run test:all
name: joinery

# Each check goes through TCP, which the temporary server that sets up a new container does not listen on.
x-checks: &checks
  interval: 2s
  timeout: 5s
  retries: 60

services:
  postgres:
    image: postgres:15
    environment:
      POSTGRES_DB: demo
      POSTGRES_PASSWORD: joinery
    ports: ["127.0.0.1:15432:5432"]
    healthcheck:
      <<: *checks
      test: [CMD, pg_isready, --host=127.0.0.1, --username=postgres]

  mysql:
    image: mysql:8.4
    environment:
      MYSQL_DATABASE: demo
      MYSQL_ROOT_PASSWORD: joinery
    ports: ["127.0.0.1:13306:3306"]
    healthcheck:
      <<: *checks
      test: [CMD, mysqladmin, ping, --host=127.0.0.1, --password=joinery]

  mariadb:
    image: mariadb:10.11
    environment:
      MARIADB_DATABASE: demo
      MARIADB_ROOT_PASSWORD: joinery
    ports: ["127.0.0.1:13307:3306"]
    healthcheck:
      <<: *checks
      test: [CMD, healthcheck.sh, --connect, --innodb_initialized]
