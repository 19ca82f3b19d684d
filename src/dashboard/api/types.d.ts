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
  | "missing_requirement"
  | "excluded";

export interface Item {
  id: string;
  weight: Amount;
  value: Amount;
  pinned: boolean;
  excluded?: boolean;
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
  excluded?: boolean;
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
  price?: Amount;
  /** For people, in a plan. */
  label?: string;
}

/** How an item's use of a name follows from the item. By default it uses its weight. */
export interface Measure {
  by?: string;
  split?: boolean;
  count?: boolean;
  value?: boolean;
  sum?: string;
}

/** How the last file was read. */
export interface Sheet {
  options: Query;
  header: string[];
  columns: Columns;
}

export interface Settings {
  capacity: Amount;
  epsilon: Amount;
  policy: Policy;
  seed: number;
  fill: boolean;
  max_evictions?: number;
  preempt_ratio?: Amount;
  measures?: Record<string, Measure>;
  sheet?: Sheet;
}

export type Bound = "limits" | "minimums";

/** The limits and minimums are as they were given, patterns included. */
export type Config = Settings & Record<Bound, Map<string, Amount>>;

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
  /** How many items are live. */
  items: number;
  solution: Totals;
  limits?: Limit[];
  /** Why no plan meets every minimum. */
  conflict?: string;
  shortfalls?: string[];
  /** What the limit on work left out. */
  note?: string;
  /** The live items that the file lacks. This and the rest are of a preview. */
  absent?: PlanRow[];
  evicted?: PlanRow[];
  changed?: { id: string; name: string; cells: ChangedCell[] }[];
}

export interface ChangedCell {
  column: string;
  old: string;
  new: string;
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
  conflict?: Record<Bound | "pins", string[]>;
  cursor: string;
  solution: Totals;
  notes?: string[];
  import?: Tally;
  plan?: Plan;
}

export interface Tally {
  rows: number;
  unchanged: number;
  skipped: number;
  sheet: string | null;
  columns: Columns;
  ids?: Record<"added" | "changed" | "deleted", string[]> & {
    absent?: string[];
  };
}

export type Role =
  "id" | "weight" | "value" | "pinned" | "requires" | "excluded" | "eligible";

/** `name` is the header of readable names, where the ids are codes. */
export type Columns = Partial<Record<Role | "name", string | null>>;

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
  config: Settings;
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
