-- Amounts are text, because they need more than 64 bits: decimals, or counts of 10^-12 where the
-- name ends in _units.

CREATE TABLE knapsacks (
    id                INTEGER PRIMARY KEY AUTOINCREMENT, -- never reused
    name              TEXT    NOT NULL UNIQUE,
    revision          INTEGER NOT NULL,
    oldest            INTEGER NOT NULL, -- the first revision still in changes
    stamp             INTEGER NOT NULL, -- drawn at random by the latest commit
    capacity          TEXT    NOT NULL,
    epsilon           TEXT    NOT NULL,
    policy            TEXT    NOT NULL,
    seed              INTEGER NOT NULL,
    weight_units      TEXT    NOT NULL,
    value_units       TEXT    NOT NULL,
    upper_bound_units TEXT    NOT NULL,
    selected          INTEGER NOT NULL,
    items             INTEGER NOT NULL,
    updates           INTEGER NOT NULL,
    recourse_total    INTEGER NOT NULL,
    evictions_total   INTEGER NOT NULL,
    max_recourse      INTEGER NOT NULL
) STRICT;

CREATE TABLE items (
    knapsack INTEGER NOT NULL,
    id       TEXT    NOT NULL,
    weight   TEXT    NOT NULL,
    value    TEXT    NOT NULL,
    pinned   INTEGER NOT NULL,
    selected INTEGER NOT NULL,
    meta     TEXT,
    PRIMARY KEY (knapsack, id)
) STRICT, WITHOUT ROWID;

CREATE TABLE changes (
    knapsack INTEGER NOT NULL,
    revision INTEGER NOT NULL,
    stamp    INTEGER NOT NULL,
    change   TEXT    NOT NULL, -- the JSON that the feed serves
    PRIMARY KEY (knapsack, revision)
) STRICT;

-- The item rows of a large commit, on their way into items. They count only if their stamp is
-- their knapsack's.
CREATE TABLE staged_pages (
    page     INTEGER PRIMARY KEY,
    knapsack INTEGER NOT NULL,
    stamp    INTEGER NOT NULL,
    deletes  INTEGER NOT NULL, -- whether content holds ids to delete, or rows to put
    content  TEXT    NOT NULL
) STRICT;
