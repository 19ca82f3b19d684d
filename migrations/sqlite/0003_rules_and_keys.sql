-- Times are milliseconds since 1970.

ALTER TABLE knapsacks RENAME COLUMN uncertified TO uncertified_total;
ALTER TABLE knapsacks ADD COLUMN unmet_count INTEGER NOT NULL DEFAULT 0;
ALTER TABLE knapsacks ADD COLUMN unmet       TEXT; -- a JSON array of the first names

ALTER TABLE items ADD COLUMN requires TEXT; -- a JSON array of ids

ALTER TABLE limits ADD COLUMN minimum TEXT;
DROP INDEX limits_declared;
CREATE INDEX limits_declared ON limits (knapsack, name, amount, minimum)
WHERE amount IS NOT NULL OR minimum IS NOT NULL;

-- The encoding of a page has no room for more fields, so each page says which it is in.
ALTER TABLE staged_pages ADD COLUMN format INTEGER NOT NULL DEFAULT 2;

-- The answers to writes that had an Idempotency-Key.
CREATE TABLE answers (
    knapsack    INTEGER NOT NULL,
    key         TEXT    NOT NULL,
    fingerprint TEXT    NOT NULL, -- of the request
    answer      TEXT    NOT NULL,
    expires_at  INTEGER NOT NULL,
    position    INTEGER NOT NULL, -- the bytes of the knapsack's earlier answers, added up
    PRIMARY KEY (knapsack, key)
) STRICT;
CREATE INDEX answers_by_age ON answers (knapsack, expires_at, position);
