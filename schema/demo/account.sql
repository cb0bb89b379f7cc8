-- All that the gateway needs in order to read. The database is not reachable from outside the compose network.
CREATE USER menus IDENTIFIED BY 'demo';
GRANT SELECT ON pages TO menus;
