-- Times are milliseconds since 1970.

-- A server of format 3 can neither read a head nor create one without this column.
ALTER TABLE heads RENAME max_recourse TO largest_recourse;

ALTER TABLE heads
    ADD max_evictions bigint,
    ADD preempt_ratio text;

ALTER TABLE items ADD excluded boolean NOT NULL DEFAULT false;

-- It lies apart from the head, which every commit rewrites.
CREATE TABLE layouts (
    knapsack bigint PRIMARY KEY,
    layout   text NOT NULL -- a JSON object of the measures and the sheet
);

-- The Idempotency-Keys of creations and deletions, which must outlive the knapsack.
CREATE TABLE deeds (
    name        text COLLATE "C" NOT NULL,
    key         text COLLATE "C" NOT NULL,
    fingerprint text   NOT NULL, -- of the request
    stamp       bigint NOT NULL, -- of the knapsack that it created
    expires_at  bigint NOT NULL,
    PRIMARY KEY (name, key)
);
CREATE INDEX deeds_by_age ON deeds (expires_at);

-- Stores a commit, unless another transaction has its knapsack's lock or the head has moved.
-- It never waits for that lock, so the commits of many knapsacks can share a transaction.
CREATE OR REPLACE FUNCTION apply_commit(c jsonb) RETURNS boolean LANGUAGE plpgsql AS $$
DECLARE
    h heads := jsonb_populate_record(NULL::heads, c -> 'head');
    base_oldest bigint := c -> 'base_oldest';
    gone text[];
BEGIN
    -- A server of format 3 may still be running, and would drop what it cannot read.
    IF c -> 'format' IS DISTINCT FROM '4' THEN
        RAISE 'it was upgraded to format 4, which this release of steadypack cannot use; upgrade this server';
    END IF;
    IF NOT pg_try_advisory_xact_lock(1937007984, hashtext(h.name)) THEN
        RETURN false;
    END IF;
    UPDATE heads SET
        (revision, oldest, stamp, capacity, epsilon, policy, seed, fill,
         weight_units, value_units, upper_bound_units, selected, items, updates,
         recourse_total, evictions_total, largest_recourse, uncertified_total, next_expiry,
         unmet_count, unmet, max_evictions, preempt_ratio) =
        (h.revision, h.oldest, h.stamp, h.capacity, h.epsilon, h.policy, h.seed, h.fill,
         h.weight_units, h.value_units, h.upper_bound_units, h.selected, h.items, h.updates,
         h.recourse_total, h.evictions_total, h.largest_recourse, h.uncertified_total, h.next_expiry,
         h.unmet_count, h.unmet, h.max_evictions, h.preempt_ratio),
        start_stamp = CASE WHEN h.oldest = oldest THEN start_stamp ELSE coalesce(
            (SELECT stamp FROM changes WHERE knapsack = h.id AND revision = h.oldest - 1), h.stamp
        ) END
    WHERE id = h.id AND stamp = (c -> 'base_stamp')::bigint;
    IF NOT FOUND THEN
        RETURN false;
    END IF;

    INSERT INTO items
    SELECT h.id, id, weight, value, pinned, selected, meta, uses, eviction_cost, expires_at, requires,
           excluded
    FROM jsonb_populate_recordset(NULL::items, c -> 'items')
    ON CONFLICT (knapsack, id) DO UPDATE SET
        (weight, value, pinned, selected, meta, uses, eviction_cost, expires_at, requires, excluded) =
        (excluded.weight, excluded.value, excluded.pinned, excluded.selected, excluded.meta,
         excluded.uses, excluded.eviction_cost, excluded.expires_at, excluded.requires,
         excluded.excluded);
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
    IF c ->> 'layout' IS NOT NULL THEN
        INSERT INTO layouts VALUES (h.id, c ->> 'layout')
        ON CONFLICT (knapsack) DO UPDATE SET layout = excluded.layout;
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
