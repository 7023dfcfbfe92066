-- An ordinary row in place of AUTOINCREMENT, so that it is the same on every engine and a backup carries it.
CREATE TABLE counters (last_database_id INTEGER NOT NULL) STRICT;

INSERT INTO counters SELECT seq FROM sqlite_sequence WHERE name = 'databases';
