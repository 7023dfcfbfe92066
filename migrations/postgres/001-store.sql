-- The tables of migrations/sqlite, which describes them, and two for the nodes that share the store.

-- One row. Whoever holds its lock is the only writer.
CREATE TABLE store (
  id BIGINT PRIMARY KEY,
  format BIGINT NOT NULL,
  last_commit BIGINT NOT NULL,
  -- The time of the last write to any database.
  last_ts BIGINT NOT NULL,
  -- Null unless a node was started without one.
  root_secret TEXT
);

INSERT INTO store VALUES (1, 0, 0, 0, NULL);

-- What the latest commits touched, for the streams of every node. Null where that is too much to list.
CREATE TABLE commits (
  number BIGINT PRIMARY KEY,
  touched TEXT
);

CREATE TABLE counters (last_database_id BIGINT PRIMARY KEY);

INSERT INTO counters VALUES (1);

-- Its row, and that of the root database, are made with random bytes by src/db/postgres/open.ts.
CREATE TABLE sealing_key (key BYTEA PRIMARY KEY);

CREATE TABLE databases (
  id BIGINT PRIMARY KEY,
  parent BIGINT,
  global_id BIGINT NOT NULL UNIQUE,
  last_ts BIGINT NOT NULL DEFAULT 0,
  schema_version BIGINT NOT NULL DEFAULT 0,
  last_document_id BIGINT NOT NULL DEFAULT 0,
  last_definition_id BIGINT NOT NULL DEFAULT 1023,
  sweep_at BIGINT,
  logs_rewrites BIGINT NOT NULL DEFAULT 0
);

CREATE INDEX databases_by_parent ON databases (parent);
CREATE INDEX databases_by_sweep_time ON databases (sweep_at) WHERE sweep_at IS NOT NULL;

CREATE TABLE documents (
  database BIGINT NOT NULL,
  collection BIGINT NOT NULL,
  id BIGINT NOT NULL,
  ts BIGINT NOT NULL,
  ttl BIGINT,
  fields TEXT NOT NULL,
  PRIMARY KEY (database, collection, id)
);

CREATE INDEX documents_by_ttl ON documents (ttl) WHERE ttl IS NOT NULL;

CREATE TABLE versions (
  database BIGINT NOT NULL,
  collection BIGINT NOT NULL,
  id BIGINT NOT NULL,
  ts BIGINT NOT NULL,
  ttl BIGINT,
  fields TEXT,
  PRIMARY KEY (database, collection, id, ts)
);

CREATE INDEX versions_by_time ON versions (database, collection, ts, id);

CREATE TABLE entries (
  database BIGINT NOT NULL,
  index_id BIGINT NOT NULL,
  key BYTEA NOT NULL,
  collection BIGINT NOT NULL,
  id BIGINT NOT NULL,
  since BIGINT NOT NULL,
  ttl BIGINT,
  tuple TEXT,
  PRIMARY KEY (database, index_id, key)
);

CREATE INDEX entries_by_document ON entries (database, collection, id);
CREATE INDEX entries_of_all_databases ON entries (index_id, key) WHERE index_id / 100 = 2;

CREATE TABLE past_entries (
  database BIGINT NOT NULL,
  index_id BIGINT NOT NULL,
  key BYTEA NOT NULL,
  since BIGINT NOT NULL,
  until BIGINT NOT NULL,
  collection BIGINT NOT NULL,
  id BIGINT NOT NULL,
  ttl BIGINT,
  tuple TEXT,
  PRIMARY KEY (database, index_id, key, since)
);

CREATE INDEX past_entries_by_document ON past_entries (database, collection, id, until);

CREATE TABLE rewrites (
  database BIGINT NOT NULL,
  collection BIGINT NOT NULL,
  id BIGINT NOT NULL,
  ts BIGINT NOT NULL,
  txn BIGINT NOT NULL,
  step BIGINT NOT NULL,
  was TEXT,
  became TEXT,
  PRIMARY KEY (database, collection, ts, id, txn)
);

CREATE INDEX rewrites_by_transaction ON rewrites (database, collection, txn, id, step);
CREATE INDEX rewrites_by_age ON rewrites (txn);

CREATE TABLE retention (
  database BIGINT NOT NULL,
  collection BIGINT NOT NULL,
  floor BIGINT NOT NULL,
  unswept_ts BIGINT NOT NULL,
  unswept_id BIGINT NOT NULL,
  PRIMARY KEY (database, collection)
);

CREATE TABLE garbage (
  database BIGINT NOT NULL,
  definition BIGINT
);

CREATE INDEX garbage_by_owner ON garbage (database, definition);
