-- Answers that wait for a double opt-in. What their outputs will store and send is among the blobs.
CREATE TABLE IF NOT EXISTS t3gate_confirmations (
  id CHAR(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL PRIMARY KEY,
  visit CHAR(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  page VARCHAR(64) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  run BIGINT NOT NULL,
  body MEDIUMTEXT CHARACTER SET utf8mb4 NOT NULL,
  is_confirmed TINYINT NOT NULL,
  has_newer_submission TINYINT NOT NULL,
  expires_at BIGINT NOT NULL,
  KEY by_visit (visit),
  KEY by_expiry (expires_at)
) ENGINE = InnoDB;
