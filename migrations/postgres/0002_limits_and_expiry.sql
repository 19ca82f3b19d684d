-- Times are milliseconds since 1970.

-- A server of release 1 may still be running, and would drop what it cannot read. It begins every
-- request at the table knapsacks, so that name now gives an error that says what to do.
ALTER TABLE knapsacks RENAME TO heads;

CREATE FUNCTION refuse_format_1() RETURNS boolean STABLE LANGUAGE plpgsql AS $$
BEGIN
    RAISE 'it was upgraded to format 2, which this release of steadypack cannot use; upgrade this server'
        USING HINT = 'The table knapsacks is now named heads.';
END $$;

CREATE VIEW knapsacks AS SELECT * FROM heads WHERE refuse_format_1();

ALTER TABLE heads
    ADD fill        boolean NOT NULL DEFAULT false,
    ADD uncertified bigint  NOT NULL DEFAULT 0,
    ADD next_expiry bigint; -- the earliest of its items
CREATE INDEX heads_due ON heads (next_expiry) WHERE next_expiry IS NOT NULL;

ALTER TABLE items
    ADD uses          text, -- a JSON object of names and amounts
    ADD eviction_cost numeric,
    ADD expires_at    bigint;

CREATE TABLE limits (
    knapsack bigint NOT NULL,
    name     text COLLATE "C" NOT NULL,
    amount   numeric,         -- null for a name that has only a price
    price    bigint NOT NULL, -- bits that the engine reads
    PRIMARY KEY (knapsack, name)
);
CREATE INDEX limits_declared ON limits (knapsack, name) WHERE amount IS NOT NULL;

-- The stamp of the revision before oldest. Format 1 dropped it, and the next one serves in its
-- place, because that belongs to no other history.
ALTER TABLE heads ADD start_stamp bigint NOT NULL DEFAULT 0;
UPDATE heads SET start_stamp =
    coalesce((SELECT stamp FROM changes WHERE knapsack = id AND revision = oldest), stamp);

-- Every point that is held.
CREATE VIEW points AS
SELECT id AS knapsack, oldest - 1 AS revision, start_stamp AS stamp FROM heads
UNION ALL SELECT knapsack, revision, stamp FROM changes;

-- Waits for a name's lock, and then reads its head. Unlike row locks, advisory locks are granted
-- strictly in order. The first key marks ours.
CREATE FUNCTION take_turn(wanted text, patience text) RETURNS SETOF heads LANGUAGE plpgsql
SET lock_timeout = 0 -- so that the setting below ends with the function
AS $$
BEGIN
    PERFORM set_config('lock_timeout', patience, true);
    PERFORM pg_advisory_xact_lock(1937007984, hashtext(wanted));
    RETURN QUERY SELECT * FROM heads WHERE name = wanted;
END $$;

-- Stores a commit, unless another transaction has its knapsack's lock or the head has moved.
-- It never waits for that lock, so the commits of many knapsacks can share a transaction.
CREATE FUNCTION store_commit(c jsonb) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    h heads := jsonb_populate_record(NULL::heads, c -> 'head');
    base_oldest bigint := c -> 'base_oldest';
    gone text[];
BEGIN
    IF NOT pg_try_advisory_xact_lock(1937007984, hashtext(h.name)) THEN
        RETURN false;
    END IF;
    UPDATE heads SET
        (revision, oldest, stamp, capacity, epsilon, policy, seed, fill,
         weight_units, value_units, upper_bound_units, selected, items, updates,
         recourse_total, evictions_total, max_recourse, uncertified, next_expiry) =
        (h.revision, h.oldest, h.stamp, h.capacity, h.epsilon, h.policy, h.seed, h.fill,
         h.weight_units, h.value_units, h.upper_bound_units, h.selected, h.items, h.updates,
         h.recourse_total, h.evictions_total, h.max_recourse, h.uncertified, h.next_expiry),
        start_stamp = CASE WHEN h.oldest = oldest THEN start_stamp ELSE coalesce(
            (SELECT stamp FROM changes WHERE knapsack = h.id AND revision = h.oldest - 1), h.stamp
        ) END
    WHERE id = h.id AND stamp = (c -> 'base_stamp')::bigint;
    IF NOT FOUND THEN
        RETURN false;
    END IF;

    INSERT INTO items
    SELECT h.id, id, weight, value, pinned, selected, meta, uses, eviction_cost, expires_at
    FROM jsonb_populate_recordset(NULL::items, c -> 'items')
    ON CONFLICT (knapsack, id) DO UPDATE SET
        (weight, value, pinned, selected, meta, uses, eviction_cost, expires_at) =
        (excluded.weight, excluded.value, excluded.pinned, excluded.selected, excluded.meta,
         excluded.uses, excluded.eviction_cost, excluded.expires_at);
    IF c -> 'deleted' <> '[]' THEN
        gone := ARRAY(SELECT jsonb_array_elements_text(c -> 'deleted'));
        DELETE FROM items WHERE knapsack = h.id AND id = ANY (gone);
    END IF;
    IF c -> 'limits' <> '[]' THEN
        gone := ARRAY(SELECT jsonb_array_elements(c -> 'limits') ->> 'name');
        DELETE FROM limits WHERE knapsack = h.id AND name = ANY (gone);
        INSERT INTO limits
        SELECT h.id, name, amount, price FROM jsonb_populate_recordset(NULL::limits, c -> 'limits')
        WHERE amount IS NOT NULL OR price <> 0;
    END IF;

    INSERT INTO changes
    SELECT h.id, revision, stamp, change, step
    FROM jsonb_populate_recordset(NULL::changes, c -> 'changes');
    IF h.oldest > base_oldest THEN
        -- The lower end spares a walk over the rows that are yet to be vacuumed.
        DELETE FROM changes WHERE knapsack = h.id AND revision >= base_oldest AND revision < h.oldest;
    END IF;
    RETURN true;
END $$;
