-- The secret under which cursors and stream tokens are sealed. Kept here, it outlives a restart and is the same
-- for every thread and server of the store.
CREATE TABLE sealing_key (key BLOB NOT NULL) STRICT;

INSERT INTO sealing_key VALUES (randomblob(32));
