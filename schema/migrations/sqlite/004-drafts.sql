-- What the designer has saved of a form, and visitors do not see yet.
CREATE TABLE IF NOT EXISTS t3gate_drafts (
  form TEXT NOT NULL PRIMARY KEY,
  version TEXT NOT NULL,
  base_revision INTEGER NOT NULL,
  updated_at INTEGER NOT NULL,
  definition TEXT NOT NULL
);

-- How many visitors have come to a page, and how many have gone on. A day is counted from 1970, in UTC.
CREATE TABLE IF NOT EXISTS t3gate_page_counts (
  form TEXT NOT NULL,
  day INTEGER NOT NULL,
  page TEXT NOT NULL,
  reached INTEGER NOT NULL,
  passed INTEGER NOT NULL,
  PRIMARY KEY (form, day, page)
);
