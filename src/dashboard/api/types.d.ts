// What the server answers, as `parseExact` reads it.

/** A decimal of up to 30 digits. As a number it would be rounded. */
export type Amount = string;

export type Policy = "transport" | "sticky";

export type Reason =
  | "selected"
  | "pinned"
  | "too_heavy"
  | "no_value"
  | "outcompeted"
  | "held_back";

export interface Item {
  /** Empty in a new item that the server is to name. */
  id: string;
  weight: Amount;
  value: Amount;
  pinned?: boolean;
  /** JSON text. */
  meta?: string;
}

export interface LiveItem extends Item {
  selected: boolean;
  reason: Reason;
}

export interface Totals {
  capacity: Amount;
  weight: Amount;
  value: Amount;
  count: number;
  upper_bound: Amount;
  certified_ratio: number;
}

export interface Change {
  revision: number;
  id?: string;
  added: string[];
  removed: string[];
  recourse: number;
  evictions: number;
  solution: Totals;
  notes?: string[];
}

export interface Overview {
  name: string;
  revision: number;
  config: { capacity: Amount; epsilon: Amount; policy: Policy; seed: number };
  solution: Totals;
  stats: {
    items: number;
    updates: number;
    recourse_total: number;
    evictions_total: number;
    max_recourse: number;
    amortized_recourse: number;
  };
}

export interface Terms {
  dryRun?: boolean;
  ifMatch?: string;
}

export interface Written {
  change: Change;
  etag: string;
}

export type Query = Record<string, string | number | boolean | undefined>;
