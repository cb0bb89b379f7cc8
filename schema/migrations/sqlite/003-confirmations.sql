-- Answers that wait for a double opt-in. What their outputs will store and send is among the blobs.
CREATE TABLE IF NOT EXISTS t3gate_confirmations (
  id TEXT NOT NULL PRIMARY KEY,
  visit TEXT NOT NULL,
  page TEXT NOT NULL,
  run INTEGER NOT NULL,
  body TEXT NOT NULL,
  is_confirmed INTEGER NOT NULL,
  has_newer_submission INTEGER NOT NULL,
  expires_at INTEGER NOT NULL
);
CREATE INDEX IF NOT EXISTS t3gate_confirmations_by_visit ON t3gate_confirmations (visit);
CREATE INDEX IF NOT EXISTS t3gate_confirmations_by_expiry ON t3gate_confirmations (expires_at);
