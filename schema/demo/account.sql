-- All that the gateway needs in order to read. The database is not reachable from outside the compose network.
CREATE USER menus IDENTIFIED BY 'demo';
GRANT SELECT ON pages TO menus;
GRANT SELECT ON fe_groups TO menus;
GRANT SELECT ON sys_category TO menus;
GRANT SELECT ON sys_category_record_mm TO menus;
GRANT SELECT ON sys_redirect TO menus;
GRANT SELECT ON sys_file TO menus;
GRANT SELECT ON sys_file_metadata TO menus;
GRANT SELECT ON sys_file_reference TO menus;
