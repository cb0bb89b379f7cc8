-- What the designer has saved of a form, and visitors do not see yet.
CREATE TABLE IF NOT EXISTS t3gate_drafts (
  form VARCHAR(64) CHARACTER SET ascii COLLATE ascii_bin NOT NULL PRIMARY KEY,
  version CHAR(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  base_revision BIGINT NOT NULL,
  updated_at BIGINT NOT NULL,
  definition MEDIUMTEXT CHARACTER SET utf8mb4 NOT NULL
) ENGINE = InnoDB;

-- How many visitors have come to a page, and how many have gone on. A day is counted from 1970, in UTC.
CREATE TABLE IF NOT EXISTS t3gate_page_counts (
  form VARCHAR(64) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  day BIGINT NOT NULL,
  page VARCHAR(64) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  reached BIGINT NOT NULL,
  passed BIGINT NOT NULL,
  PRIMARY KEY (form, day, page)
) ENGINE = InnoDB;
