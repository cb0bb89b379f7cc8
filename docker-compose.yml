# The demo site in MariaDB, with the gateway at http://127.0.0.1:8555/index.php?id=1&type=555.
# To open the admin side, set T3GATE_ADMIN_TOKEN before `docker compose up`.
services:
  database:
    image: mariadb:11.4
    environment:
      MARIADB_RANDOM_ROOT_PASSWORD: "yes"
      MARIADB_DATABASE: typo3
    volumes:
      - ./schema/demo/site.sql:/docker-entrypoint-initdb.d/1-site.sql:ro
      - ./schema/demo/account.sql:/docker-entrypoint-initdb.d/2-account.sql:ro
      - pages:/var/lib/mysql
    healthcheck:
      test: ["CMD", "healthcheck.sh", "--connect", "--innodb_initialized"]
      interval: 5s
      retries: 20

  gateway:
    build: .
    depends_on:
      database:
        condition: service_healthy
    environment:
      T3GATE_DATABASE_URL: mysql://menus:demo@database/typo3
      T3GATE_SITE_CONFIG: /etc/t3gate/sites
      T3GATE_ADMIN_TOKEN: ${T3GATE_ADMIN_TOKEN:-}
      T3GATE_FORMS_TOKEN: ${T3GATE_FORMS_TOKEN:-}
    ports:
      - "127.0.0.1:8555:8555"
    volumes:
      - ./schema/demo/sites:/etc/t3gate/sites:ro
      - store:/var/lib/t3gate
    restart: unless-stopped
    stop_grace_period: 20s

volumes:
  pages:
  store:
