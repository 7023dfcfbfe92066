-- Times are microseconds since 1970. `fields` and `tuple` hold values as src/values/stored.ts writes them.
-- A user's schema never becomes DDL: collections, indexes and functions are themselves documents.

CREATE TABLE databases (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  parent INTEGER,
  global_id INTEGER NOT NULL UNIQUE,
  -- The time of the last write, and of the last write to a definition.
  last_ts INTEGER NOT NULL DEFAULT 0,
  schema_version INTEGER NOT NULL DEFAULT 0,
  last_document_id INTEGER NOT NULL DEFAULT 0,
  -- Lower ids belong to the built-in collections and indexes.
  last_definition_id INTEGER NOT NULL DEFAULT 1023,
  -- When some of its history next grows too old to keep.
  sweep_at INTEGER,
  -- 1 once a stream has been opened on it.
  logs_rewrites INTEGER NOT NULL DEFAULT 0
) STRICT;

CREATE INDEX databases_by_parent ON databases (parent);
CREATE INDEX databases_by_sweep_time ON databases (sweep_at) WHERE sweep_at IS NOT NULL;

INSERT INTO databases (id, global_id) VALUES (1, random() & 0x7fffffffffffffff);

-- The present. It keeps a rowid because documents are too large to sit in the key's own tree.
CREATE TABLE documents (
  database INTEGER NOT NULL,
  collection INTEGER NOT NULL,
  id INTEGER NOT NULL,
  ts INTEGER NOT NULL,
  ttl INTEGER,
  fields TEXT NOT NULL,
  UNIQUE (database, collection, id)
) STRICT;

CREATE INDEX documents_by_ttl ON documents (ttl) WHERE ttl IS NOT NULL;

-- Every version, the present one included. A deletion has no fields.
CREATE TABLE versions (
  database INTEGER NOT NULL,
  collection INTEGER NOT NULL,
  id INTEGER NOT NULL,
  ts INTEGER NOT NULL,
  ttl INTEGER,
  fields TEXT,
  UNIQUE (database, collection, id, ts)
) STRICT;

CREATE INDEX versions_by_time ON versions (database, collection, ts, id);

-- `key` is terms, then values, then the document, as bytes in Fauna's order. `tuple` is the values, if any.
CREATE TABLE entries (
  database INTEGER NOT NULL,
  index_id INTEGER NOT NULL,
  key BLOB NOT NULL,
  collection INTEGER NOT NULL,
  id INTEGER NOT NULL,
  since INTEGER NOT NULL,
  ttl INTEGER,
  tuple TEXT,
  PRIMARY KEY (database, index_id, key)
) STRICT, WITHOUT ROWID;

CREATE INDEX entries_by_document ON entries (database, collection, id);

-- The built-in indexes from 200 to 299 lead from a secret to its database. Compared with a plain constant,
-- `index_id` would make SQLite plan every other query of this table anew on each run.
CREATE INDEX entries_of_all_databases ON entries (index_id, key) WHERE index_id / 100 = 2;

-- Entries that held from `since` until just before `until`.
CREATE TABLE past_entries (
  database INTEGER NOT NULL,
  index_id INTEGER NOT NULL,
  key BLOB NOT NULL,
  since INTEGER NOT NULL,
  until INTEGER NOT NULL,
  collection INTEGER NOT NULL,
  id INTEGER NOT NULL,
  ttl INTEGER,
  tuple TEXT,
  PRIMARY KEY (database, index_id, key, since)
) STRICT, WITHOUT ROWID;

CREATE INDEX past_entries_by_document ON past_entries (database, collection, id, until);

-- What the transaction `txn` did to the earlier version at `ts`, kept a short while for streams. `was` and `became`
-- each hold that version and the one before it, or are null where there was no such version.
CREATE TABLE rewrites (
  database INTEGER NOT NULL,
  collection INTEGER NOT NULL,
  id INTEGER NOT NULL,
  ts INTEGER NOT NULL,
  txn INTEGER NOT NULL,
  step INTEGER NOT NULL,
  was TEXT,
  became TEXT,
  UNIQUE (database, collection, ts, id, txn)
) STRICT;

CREATE INDEX rewrites_by_transaction ON rewrites (database, collection, txn, id, step);
CREATE INDEX rewrites_by_age ON rewrites (txn);

-- History before `floor` may be gone. The sweeper has visited the versions before (unswept_ts, unswept_id).
CREATE TABLE retention (
  database INTEGER NOT NULL,
  collection INTEGER NOT NULL,
  floor INTEGER NOT NULL,
  unswept_ts INTEGER NOT NULL,
  unswept_id INTEGER NOT NULL,
  PRIMARY KEY (database, collection)
) STRICT, WITHOUT ROWID;

-- Deleted collections and indexes whose rows remain to be removed. A null definition means the whole database.
CREATE TABLE garbage (
  database INTEGER NOT NULL,
  definition INTEGER
) STRICT;

CREATE INDEX garbage_by_owner ON garbage (database, definition);

-- Without statistics SQLite takes `database = ?` to match ten rows, and would read all of a database's entries
-- to find one document's. These figures are made up and never refreshed, so plans do not change with the data.
ANALYZE sqlite_schema;

INSERT INTO sqlite_stat1 (tbl, idx, stat) VALUES
  ('entries', 'entries', '10000000 10000000 1000000 1'),
  ('entries', 'entries_by_document', '10000000 10000000 1000000 5'),
  ('past_entries', 'past_entries', '10000000 10000000 1000000 2 1'),
  ('past_entries', 'past_entries_by_document', '10000000 10000000 1000000 10 2');

-- Makes this connection read them.
ANALYZE sqlite_schema;
