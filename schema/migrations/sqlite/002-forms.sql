-- Keys that the gateway makes for itself, and that its instances share.
CREATE TABLE IF NOT EXISTS t3gate_secrets (
  name TEXT NOT NULL PRIMARY KEY,
  secret TEXT NOT NULL
);

-- Answers between pages, as JSON.
CREATE TABLE IF NOT EXISTS t3gate_visits (
  id TEXT NOT NULL PRIMARY KEY,
  body TEXT NOT NULL,
  expires_at INTEGER NOT NULL
);
CREATE INDEX IF NOT EXISTS t3gate_visits_by_expiry ON t3gate_visits (expires_at);

-- Files and parcels, in parts. Those of a visit expire, and the others go with their owner.
CREATE TABLE IF NOT EXISTS t3gate_blobs (
  owner TEXT NOT NULL,
  id TEXT NOT NULL,
  part INTEGER NOT NULL,
  bytes INTEGER NOT NULL,
  expires_at INTEGER,
  content BLOB NOT NULL,
  PRIMARY KEY (owner, id, part)
);
CREATE INDEX IF NOT EXISTS t3gate_blobs_by_expiry ON t3gate_blobs (expires_at, bytes);

-- The submits whose outputs have run, so that a repeated one does nothing.
CREATE TABLE IF NOT EXISTS t3gate_runs (
  id TEXT NOT NULL PRIMARY KEY,
  expires_at INTEGER NOT NULL
);
CREATE INDEX IF NOT EXISTS t3gate_runs_by_expiry ON t3gate_runs (expires_at);

CREATE TABLE IF NOT EXISTS t3gate_submissions (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  visit TEXT NOT NULL UNIQUE,
  form TEXT NOT NULL,
  revision INTEGER NOT NULL,
  created_at INTEGER NOT NULL,
  updated_at INTEGER NOT NULL,
  entries TEXT NOT NULL
);
CREATE INDEX IF NOT EXISTS t3gate_submissions_by_form ON t3gate_submissions (form, id);
CREATE INDEX IF NOT EXISTS t3gate_submissions_by_age ON t3gate_submissions (form, created_at);

-- The outbox. A delivery's parcel is among the blobs until it has been delivered.
CREATE TABLE IF NOT EXISTS t3gate_deliveries (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  token TEXT NOT NULL,
  visit TEXT NOT NULL,
  form TEXT NOT NULL,
  kind TEXT NOT NULL,
  target TEXT NOT NULL,
  subject TEXT NOT NULL,
  state TEXT NOT NULL,
  attempts INTEGER NOT NULL,
  error TEXT,
  created_at INTEGER NOT NULL,
  due_at INTEGER NOT NULL,
  leased_until INTEGER NOT NULL
);
CREATE INDEX IF NOT EXISTS t3gate_deliveries_by_state ON t3gate_deliveries (state, due_at);
CREATE INDEX IF NOT EXISTS t3gate_deliveries_by_form ON t3gate_deliveries (form, id);
CREATE INDEX IF NOT EXISTS t3gate_deliveries_by_visit ON t3gate_deliveries (visit);
