//! The stored form of a head.

use super::connection::Statement;
use super::rows::{parse, parse_settings};
use crate::store::{Head, Result, Stats};
use crate::{Amount, Summary};

/// A row of `knapsacks`.
#[derive(sqlx::FromRow)]
pub(super) struct HeadRow {
    id: i64,
    name: String,
    revision: i64,
    oldest: i64,
    stamp: i64,
    capacity: String,
    epsilon: String,
    policy: String,
    seed: i64,
    weight_units: String,
    value_units: String,
    upper_bound_units: String,
    selected: i64,
    items: i64,
    updates: i64,
    recourse_total: i64,
    evictions_total: i64,
    max_recourse: i64,
}

impl HeadRow {
    pub fn into_head(self) -> Result<Head> {
        let seed = self.seed as u64;
        let settings = parse_settings(&self.capacity, &self.epsilon, &self.policy, seed)?;
        Ok(Head {
            id: self.id,
            name: self.name,
            revision: self.revision as u64,
            oldest: self.oldest as u64,
            stamp: self.stamp,
            settings,
            summary: Summary {
                capacity: settings.capacity,
                weight: Amount::from_units(parse(&self.weight_units)?),
                value: Amount::from_units(parse(&self.value_units)?),
                count: self.selected as usize,
                upper_bound: Amount::from_units(parse(&self.upper_bound_units)?),
            },
            stats: Stats {
                items: self.items as u64,
                updates: self.updates as u64,
                recourse_total: self.recourse_total as u64,
                evictions_total: self.evictions_total as u64,
                max_recourse: self.max_recourse as u64,
            },
        })
    }
}

/// A statement with the columns that a commit sets, bound to `$1` to `$16`.
macro_rules! head_statement {
    ($head:expr, $before:literal, $between:literal, $after:literal) => {
        bind_head(
            concat!(
                $before,
                " revision, oldest, stamp, capacity, epsilon, policy, seed, weight_units, \
                 value_units, upper_bound_units, selected, items, updates, recourse_total, \
                 evictions_total, max_recourse ",
                $between,
                " $1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16 ",
                $after
            ),
            $head,
        )
    };
}

/// Changes no row if the name is taken, or if there are `most` knapsacks already.
pub(super) fn insert_head(head: &Head, most: u64) -> Statement {
    head_statement!(
        head,
        "INSERT INTO knapsacks (",
        ", name) SELECT",
        ", $17 WHERE (SELECT count(*) FROM knapsacks) < $18 ON CONFLICT (name) DO NOTHING"
    )
    .text(&head.name)
    .count(most)
}

/// Changes no row unless `base` is what is stored.
pub(super) fn update_head(base: &Head, head: &Head) -> Statement {
    head_statement!(
        head,
        "UPDATE knapsacks SET (",
        ") = (",
        ") WHERE id = $17 AND revision = $18 AND stamp = $19"
    )
    .integer(base.id)
    .count(base.revision)
    .integer(base.stamp)
}

fn bind_head(sql: &'static str, head: &Head) -> Statement {
    let (settings, summary, stats) = (&head.settings, &head.summary, &head.stats);
    Statement::new(sql)
        .count(head.revision)
        .count(head.oldest)
        .integer(head.stamp)
        .text(settings.capacity.to_string())
        .text(settings.epsilon.to_string())
        .text(settings.policy.name())
        .count(settings.seed)
        .text(summary.weight.units().to_string())
        .text(summary.value.units().to_string())
        .text(summary.upper_bound.units().to_string())
        .count(summary.count as u64)
        .count(stats.items)
        .count(stats.updates)
        .count(stats.recourse_total)
        .count(stats.evictions_total)
        .count(stats.max_recourse)
}
