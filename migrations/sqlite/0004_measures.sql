-- Times are milliseconds since 1970.

ALTER TABLE knapsacks RENAME COLUMN max_recourse TO largest_recourse;
ALTER TABLE knapsacks ADD COLUMN max_evictions INTEGER;
ALTER TABLE knapsacks ADD COLUMN preempt_ratio TEXT;

ALTER TABLE items ADD COLUMN excluded INTEGER NOT NULL DEFAULT 0;

-- It lies apart from the head, which every commit rewrites.
CREATE TABLE layouts (
    knapsack INTEGER PRIMARY KEY,
    layout   TEXT NOT NULL -- a JSON object of the measures and the sheet
) STRICT;

-- The Idempotency-Keys of creations and deletions, which must outlive the knapsack.
CREATE TABLE deeds (
    name        TEXT    NOT NULL,
    key         TEXT    NOT NULL,
    fingerprint TEXT    NOT NULL, -- of the request
    stamp       INTEGER NOT NULL, -- of the knapsack that it created
    expires_at  INTEGER NOT NULL,
    PRIMARY KEY (name, key)
) STRICT;
CREATE INDEX deeds_by_age ON deeds (expires_at);
