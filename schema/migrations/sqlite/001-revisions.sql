-- Every saved state of every profile. Rows are only ever added; a NULL body marks a deletion.
CREATE TABLE IF NOT EXISTS t3gate_revisions (
  kind TEXT NOT NULL,
  sequence INTEGER NOT NULL,
  name TEXT NOT NULL,
  revision INTEGER NOT NULL,
  body TEXT,
  origin TEXT NOT NULL,
  created_at INTEGER NOT NULL,
  PRIMARY KEY (kind, sequence),
  UNIQUE (kind, name, revision)
);
