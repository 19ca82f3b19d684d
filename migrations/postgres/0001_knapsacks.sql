-- A knapsack's own amounts are text: decimals, or counts of 10^-12 where the name ends in _units.
-- There are no foreign keys, which would cost a look-up for each imported row.

CREATE TABLE knapsacks (
    id                bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name              text COLLATE "C" NOT NULL UNIQUE,
    revision          bigint NOT NULL,
    oldest            bigint NOT NULL, -- the first revision still in changes
    stamp             bigint NOT NULL, -- drawn at random by the latest commit
    capacity          text   NOT NULL,
    epsilon           text   NOT NULL,
    policy            text   NOT NULL,
    seed              bigint NOT NULL,
    weight_units      text   NOT NULL,
    value_units       text   NOT NULL,
    upper_bound_units text   NOT NULL,
    selected          bigint NOT NULL,
    items             bigint NOT NULL,
    updates           bigint NOT NULL,
    recourse_total    bigint NOT NULL,
    evictions_total   bigint NOT NULL,
    max_recourse      bigint NOT NULL
) WITH (fillfactor = 50); -- every commit rewrites a row, so leave it room on its page

CREATE TABLE items (
    knapsack bigint  NOT NULL,
    id       text COLLATE "C" NOT NULL,
    weight   numeric NOT NULL,
    value    numeric NOT NULL,
    pinned   boolean NOT NULL,
    selected boolean NOT NULL,
    meta     text,
    PRIMARY KEY (knapsack, id)
);

CREATE TABLE changes (
    knapsack bigint NOT NULL,
    revision bigint NOT NULL,
    stamp    bigint NOT NULL,
    change   text   NOT NULL, -- the JSON that the feed serves
    step     text,            -- what another server needs to repeat it; without it, that one reloads
    PRIMARY KEY (knapsack, revision)
);
