-- Every saved state of every profile. Rows are only ever added; a NULL body marks a deletion.
CREATE TABLE IF NOT EXISTS t3gate_revisions (
  kind VARCHAR(16) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  sequence BIGINT NOT NULL,
  name VARCHAR(64) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  revision BIGINT NOT NULL,
  body MEDIUMTEXT CHARACTER SET utf8mb4 COLLATE utf8mb4_bin,
  origin VARCHAR(255) CHARACTER SET utf8mb4 NOT NULL,
  created_at BIGINT NOT NULL,
  PRIMARY KEY (kind, sequence),
  UNIQUE KEY by_name (kind, name, revision)
) ENGINE = InnoDB;
