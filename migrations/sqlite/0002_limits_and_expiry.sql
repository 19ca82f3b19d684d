-- Times are milliseconds since 1970.

ALTER TABLE knapsacks ADD COLUMN fill        INTEGER NOT NULL DEFAULT 0;
ALTER TABLE knapsacks ADD COLUMN uncertified INTEGER NOT NULL DEFAULT 0;
ALTER TABLE knapsacks ADD COLUMN next_expiry INTEGER; -- the earliest of its items
CREATE INDEX knapsacks_due ON knapsacks (next_expiry) WHERE next_expiry IS NOT NULL;

ALTER TABLE items ADD COLUMN uses          TEXT; -- a JSON object of names and amounts
ALTER TABLE items ADD COLUMN eviction_cost TEXT;
ALTER TABLE items ADD COLUMN expires_at    INTEGER;

CREATE TABLE limits (
    knapsack INTEGER NOT NULL,
    name     TEXT    NOT NULL,
    amount   TEXT,             -- null for a name that has only a price
    price    INTEGER NOT NULL, -- bits that the engine reads
    PRIMARY KEY (knapsack, name)
) STRICT, WITHOUT ROWID;
CREATE INDEX limits_declared ON limits (knapsack, name, amount) WHERE amount IS NOT NULL;

-- The stamp of the revision before oldest. Format 1 dropped it, and the next one serves in its
-- place, because that belongs to no other history.
ALTER TABLE knapsacks ADD COLUMN start_stamp INTEGER NOT NULL DEFAULT 0;
UPDATE knapsacks SET start_stamp =
    coalesce((SELECT stamp FROM changes WHERE knapsack = id AND revision = oldest), stamp);

-- The ids whose rows belong to no knapsack, and are swept away in small transactions.
CREATE TABLE orphans (knapsack INTEGER PRIMARY KEY) STRICT;

-- Pages get a new encoding, so first apply those that a crash left committed.
DELETE FROM staged_pages WHERE (knapsack, stamp) NOT IN (SELECT id, stamp FROM knapsacks);
DELETE FROM items WHERE (knapsack, id) IN (
    SELECT knapsack, value FROM staged_pages, json_each(content) WHERE deletes
);
INSERT OR REPLACE INTO items (knapsack, id, weight, value, pinned, selected, meta)
SELECT knapsack, value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4, value ->> 5
FROM staged_pages, json_each(content) WHERE NOT deletes;
DROP TABLE staged_pages;

-- The rows of recent commits, on their way into items and limits. A page counts once its knapsack
-- has reached its revision. The table stays small, and an index would cost each commit a write.
CREATE TABLE staged_pages (
    page       INTEGER PRIMARY KEY,
    knapsack   INTEGER NOT NULL,
    revision   INTEGER NOT NULL,
    has_limits INTEGER NOT NULL,
    content    BLOB    NOT NULL -- limits, items and deleted ids, in the postcard encoding
) STRICT;
