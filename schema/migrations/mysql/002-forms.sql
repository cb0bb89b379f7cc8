-- Keys that the gateway makes for itself, and that its instances share.
CREATE TABLE IF NOT EXISTS t3gate_secrets (
  name VARCHAR(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL PRIMARY KEY,
  secret VARCHAR(255) CHARACTER SET ascii NOT NULL
) ENGINE = InnoDB;

-- Answers between pages, as JSON.
CREATE TABLE IF NOT EXISTS t3gate_visits (
  id CHAR(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL PRIMARY KEY,
  body MEDIUMTEXT CHARACTER SET utf8mb4 NOT NULL,
  expires_at BIGINT NOT NULL,
  KEY by_expiry (expires_at)
) ENGINE = InnoDB;

-- Files and parcels, in parts. Those of a visit expire, and the others go with their owner.
CREATE TABLE IF NOT EXISTS t3gate_blobs (
  owner VARCHAR(48) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  id VARCHAR(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  part INT NOT NULL,
  bytes INT NOT NULL,
  expires_at BIGINT,
  content MEDIUMBLOB NOT NULL,
  PRIMARY KEY (owner, id, part),
  KEY by_expiry (expires_at, bytes)
) ENGINE = InnoDB;

-- The submits whose outputs have run, so that a repeated one does nothing.
CREATE TABLE IF NOT EXISTS t3gate_runs (
  id CHAR(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL PRIMARY KEY,
  expires_at BIGINT NOT NULL,
  KEY by_expiry (expires_at)
) ENGINE = InnoDB;

CREATE TABLE IF NOT EXISTS t3gate_submissions (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  visit CHAR(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL UNIQUE,
  form VARCHAR(64) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  revision BIGINT NOT NULL,
  created_at BIGINT NOT NULL,
  updated_at BIGINT NOT NULL,
  entries MEDIUMTEXT CHARACTER SET utf8mb4 NOT NULL,
  KEY by_form (form, id),
  KEY by_age (form, created_at)
) ENGINE = InnoDB;

-- The outbox. A delivery's parcel is among the blobs until it has been delivered.
CREATE TABLE IF NOT EXISTS t3gate_deliveries (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  token VARCHAR(40) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  visit CHAR(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  form VARCHAR(64) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  kind VARCHAR(16) CHARACTER SET ascii NOT NULL,
  target TEXT CHARACTER SET utf8mb4 NOT NULL,
  subject TEXT CHARACTER SET utf8mb4 NOT NULL,
  state VARCHAR(16) CHARACTER SET ascii NOT NULL,
  attempts BIGINT NOT NULL,
  error TEXT CHARACTER SET utf8mb4,
  created_at BIGINT NOT NULL,
  due_at BIGINT NOT NULL,
  leased_until BIGINT NOT NULL,
  KEY by_state (state, due_at),
  KEY by_form (form, id),
  KEY by_visit (visit)
) ENGINE = InnoDB;
