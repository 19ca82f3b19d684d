// What the server answers, as `parseExact` reads it.

/** A decimal of up to 30 digits. It is text where a number would not hold it. */
export type Amount = number | string;

export type Policy = "transport" | "sticky";

export type Reason =
  | "selected"
  | "pinned"
  | "too_heavy"
  | "no_value"
  | "outcompeted"
  | "held_back"
  | "missing_requirement";

export interface Item {
  id: string;
  weight: Amount;
  value: Amount;
  pinned: boolean;
  /** JSON text. */
  meta?: string;
  uses?: Record<string, Amount>;
  requires?: string[];
  eviction_cost?: Amount;
  expires_at?: string;
  selected: boolean;
  reason: Reason;
  blocked_by?: string[];
}

/** What a write says of an item. Null clears a field. */
export interface Fields {
  weight?: Amount;
  value?: Amount;
  pinned?: boolean;
  /** JSON text. */
  meta?: string | null;
  uses?: Record<string, Amount>;
  requires?: string[];
  eviction_cost?: Amount | null;
  ttl?: number | null;
}

export interface Limit {
  name: string;
  limit?: Amount;
  minimum?: Amount;
  used: Amount;
  price: Amount;
}

/** As they were given, patterns included. */
export interface Declared {
  limits: Map<string, Amount>;
  minimums: Map<string, Amount>;
}

export interface PlanRow {
  id: string;
  name: string;
  weight: Amount;
  value: Amount;
  funded: boolean;
  why: string;
}

export interface Plan {
  rows: PlanRow[];
  /** How many rows follow these. */
  more: number;
  name_column?: string;
  /** What the limit on work left out. */
  note?: string;
}

export interface Totals {
  capacity: Amount;
  weight: Amount;
  value: Amount;
  count: number;
  upper_bound: Amount;
  certified_ratio: Amount;
  unmet?: string[];
}

export interface Change {
  revision: number;
  id?: string;
  added: string[];
  removed: string[];
  recourse: number;
  evictions: number;
  expired?: string[];
  optimal?: boolean;
  cursor: string;
  solution: Totals;
  notes?: string[];
  import?: Tally;
}

export interface Tally {
  rows: number;
  unchanged: number;
  skipped: number;
  sheet: string | null;
  columns: Columns;
  ids?: Record<"added" | "changed" | "deleted", string[]>;
}

export type Role = "id" | "weight" | "value" | "pinned";

/** `name` is the header of readable names, where the ids are codes. */
export type Columns = Record<Role, string | null> & { name?: string };

export interface Inspection {
  sheets: string[];
  sheet: string | null;
  header: string[];
  rows: string[][];
  columns: Columns;
  capacity: Amount | null;
  has_rules: boolean;
}

export interface Overview {
  name: string;
  revision: number;
  cursor: string;
  config: {
    capacity: Amount;
    epsilon: Amount;
    policy: Policy;
    seed: number;
    fill: boolean;
  };
  solution: Totals;
  stats: {
    items: number;
    updates: number;
    recourse_total: number;
    evictions_total: number;
    max_recourse: number;
  };
}

export interface Terms {
  dryRun?: boolean;
  /** Write only if the knapsack is still at this cursor or revision. */
  at?: string;
  /** The same write with the same key is made only once. */
  key?: string;
}

export interface Written {
  change: Change;
  /** Where the knapsack now is. A dry run leaves it where it was. */
  at: string;
}

export type Query = Record<
  string,
  string | number | boolean | string[] | undefined
>;
