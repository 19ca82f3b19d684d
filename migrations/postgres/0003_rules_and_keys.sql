-- Times are milliseconds since 1970.

-- A server of format 2 may still be running, and would drop what it cannot read. Each of its writes
-- goes through one of these two functions, which now say what to do.
CREATE FUNCTION refuse_format_2() RETURNS boolean STABLE LANGUAGE plpgsql AS $$
BEGIN
    RAISE 'it was upgraded to format 3, which this release of steadypack cannot use; upgrade this server';
END $$;

CREATE OR REPLACE FUNCTION take_turn(wanted text, patience text) RETURNS SETOF heads
LANGUAGE plpgsql AS $$ BEGIN PERFORM refuse_format_2(); END $$;

CREATE OR REPLACE FUNCTION store_commit(c jsonb) RETURNS boolean
LANGUAGE plpgsql AS $$ BEGIN RETURN refuse_format_2(); END $$;

-- Each of its reads begins with a head, and fails for want of this column.
ALTER TABLE heads RENAME uncertified TO uncertified_total;

ALTER TABLE heads
    ADD unmet_count bigint NOT NULL DEFAULT 0,
    ADD unmet       text; -- a JSON array of the first names

ALTER TABLE items ADD requires text; -- a JSON array of ids

ALTER TABLE limits ADD minimum numeric;
DROP INDEX limits_declared;
CREATE INDEX limits_declared ON limits (knapsack, name)
WHERE amount IS NOT NULL OR minimum IS NOT NULL;

-- The answers to writes that had an Idempotency-Key.
CREATE TABLE answers (
    knapsack    bigint NOT NULL,
    key         text COLLATE "C" NOT NULL,
    fingerprint text   NOT NULL, -- of the request
    answer      text   NOT NULL,
    expires_at  bigint NOT NULL,
    position    bigint NOT NULL, -- the bytes of the knapsack's earlier answers, added up
    PRIMARY KEY (knapsack, key)
);
CREATE INDEX answers_by_age ON answers (knapsack, expires_at, position);

-- Waits for a name's lock, and then reads its head. Unlike row locks, advisory locks are granted
-- strictly in order. The first key marks ours.
CREATE FUNCTION await_turn(wanted text, patience text) RETURNS SETOF heads LANGUAGE plpgsql
SET lock_timeout = 0 -- so that the setting below ends with the function
AS $$
BEGIN
    PERFORM set_config('lock_timeout', patience, true);
    PERFORM pg_advisory_xact_lock(1937007984, hashtext(wanted));
    RETURN QUERY SELECT * FROM heads WHERE name = wanted;
END $$;

-- Stores a commit, unless another transaction has its knapsack's lock or the head has moved.
-- It never waits for that lock, so the commits of many knapsacks can share a transaction.
CREATE FUNCTION apply_commit(c jsonb) RETURNS boolean LANGUAGE plpgsql AS $$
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
         recourse_total, evictions_total, max_recourse, uncertified_total, next_expiry,
         unmet_count, unmet) =
        (h.revision, h.oldest, h.stamp, h.capacity, h.epsilon, h.policy, h.seed, h.fill,
         h.weight_units, h.value_units, h.upper_bound_units, h.selected, h.items, h.updates,
         h.recourse_total, h.evictions_total, h.max_recourse, h.uncertified_total, h.next_expiry,
         h.unmet_count, h.unmet),
        start_stamp = CASE WHEN h.oldest = oldest THEN start_stamp ELSE coalesce(
            (SELECT stamp FROM changes WHERE knapsack = h.id AND revision = h.oldest - 1), h.stamp
        ) END
    WHERE id = h.id AND stamp = (c -> 'base_stamp')::bigint;
    IF NOT FOUND THEN
        RETURN false;
    END IF;

    INSERT INTO items
    SELECT h.id, id, weight, value, pinned, selected, meta, uses, eviction_cost, expires_at, requires
    FROM jsonb_populate_recordset(NULL::items, c -> 'items')
    ON CONFLICT (knapsack, id) DO UPDATE SET
        (weight, value, pinned, selected, meta, uses, eviction_cost, expires_at, requires) =
        (excluded.weight, excluded.value, excluded.pinned, excluded.selected, excluded.meta,
         excluded.uses, excluded.eviction_cost, excluded.expires_at, excluded.requires);
    IF c -> 'deleted' <> '[]' THEN
        gone := ARRAY(SELECT jsonb_array_elements_text(c -> 'deleted'));
        DELETE FROM items WHERE knapsack = h.id AND id = ANY (gone);
    END IF;
    IF c -> 'limits' <> '[]' THEN
        gone := ARRAY(SELECT jsonb_array_elements(c -> 'limits') ->> 'name');
        DELETE FROM limits WHERE knapsack = h.id AND name = ANY (gone);
        INSERT INTO limits
        SELECT h.id, name, amount, price, minimum
        FROM jsonb_populate_recordset(NULL::limits, c -> 'limits')
        WHERE amount IS NOT NULL OR minimum IS NOT NULL OR price <> 0;
    END IF;

    INSERT INTO changes
    SELECT h.id, revision, stamp, change, step
    FROM jsonb_populate_recordset(NULL::changes, c -> 'changes');
    IF h.oldest > base_oldest THEN
        -- The lower end spares a walk over the rows that are yet to be vacuumed.
        DELETE FROM changes WHERE knapsack = h.id AND revision >= base_oldest AND revision < h.oldest;
    END IF;

    IF c -> 'answers' <> '[]' THEN
        DELETE FROM answers WHERE knapsack = h.id AND key = ANY (ARRAY(
            SELECT key FROM answers WHERE knapsack = h.id AND expires_at <= (c -> 'now')::bigint
            ORDER BY expires_at LIMIT 64 + 2 * jsonb_array_length(c -> 'answers')
        ));
        INSERT INTO answers
        SELECT h.id, key, fingerprint, answer, expires_at, position
        FROM jsonb_populate_recordset(NULL::answers, c -> 'answers')
        ON CONFLICT (knapsack, key) DO UPDATE SET (fingerprint, answer, expires_at, position) =
            (excluded.fingerprint, excluded.answer, excluded.expires_at, excluded.position);
    END IF;
    RETURN true;
END $$;
