//! One knapsack that threads can share.
//!
//! Every call reads its arguments, gives up the GIL, takes the lock, and makes its answer only after
//! it has let go. So no thread ever holds one of the two while it waits for the other. Even a
//! single put gives up the GIL, because nothing tells in advance whether it will need a search.

use std::sync::Mutex;

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString, PyTuple};
use steadypack::{Amount, Diff, Item, ItemId, Knapsack, LimitName, Reason, Summary, Write};

use crate::edit::Edit;
use crate::refusal::{Refusal, Result};
use crate::settings::SettingsPatch;
use crate::values::{self, Value};

type Row<'py> = PyResult<Bound<'py, PyTuple>>;

/// `dry_run` and `if_match`.
type Terms<'py> = (bool, Option<Value<'py>>);

#[pyclass(frozen, module = "steadypack._engine")]
pub struct Engine(Mutex<State>);

struct State {
    knapsack: Knapsack,
    revision: u64,
}

#[pymethods]
impl Engine {
    #[new]
    fn new(py: Python, settings: &Bound<PyDict>) -> PyResult<Self> {
        let settings = SettingsPatch::read(settings)?;
        Ok(Self(Mutex::new(State {
            knapsack: py.detach(|| settings.create())?,
            revision: 0,
        })))
    }

    fn edit<'py>(&self, py: Python<'py>, operation: &Bound<PyDict>, terms: Terms) -> Row<'py> {
        let edit = Edit::read(operation)?;
        let id = Some(edit.id.clone());
        self.write(py, id, terms, |it| Edit::resolve_all(vec![edit], it))
    }

    fn batch<'py>(&self, py: Python<'py>, operations: &Value, terms: Terms) -> Row<'py> {
        let mut edits = Vec::new();
        for (index, operation) in operations.try_iter()?.enumerate() {
            let edit = Edit::read(operation?.cast()?);
            edits.push(edit.map_err(|it| it.at(format_args!("ops[{index}]")))?);
        }
        self.write(py, None, terms, |it| Edit::resolve_all(edits, it))
    }

    fn configure<'py>(&self, py: Python<'py>, settings: &Bound<PyDict>, terms: Terms) -> Row<'py> {
        let settings = SettingsPatch::read(settings)?;
        self.write(py, None, terms, |it| Ok(settings.resolve(it)))
    }

    fn rebalance<'py>(&self, py: Python<'py>, max_changes: &Value, terms: Terms) -> Row<'py> {
        let detail = "max_changes must be a whole number, 0 or more";
        let max_changes =
            (max_changes.extract()).map_err(|_| Refusal::new(400, "invalid_parameter", detail))?;
        self.write(py, None, terms, |_| Ok(Write::Rebalance(max_changes)))
    }

    fn revision(&self, py: Python) -> PyResult<u64> {
        Ok(self.locked(py, |state| state.revision)?)
    }

    fn __len__(&self, py: Python) -> PyResult<usize> {
        Ok(self.locked(py, |state| state.knapsack.len())?)
    }

    fn solution<'py>(&self, py: Python<'py>) -> Row<'py> {
        let (summary, revision, ids) = self.locked(py, |State { knapsack, revision }| {
            let ids = knapsack.selected().into_iter().map(|item| item.id.clone());
            (knapsack.summary(), *revision, Vec::from_iter(ids))
        })?;
        (totals(py, summary)?, revision, names(py, &ids)?).into_pyobject(py)
    }

    fn get<'py>(&self, py: Python<'py>, id: &Value) -> PyResult<Option<Bound<'py, PyTuple>>> {
        let id = values::id(id).map_err(|it| it.at("id"))?;
        let found = self.locked(py, |State { knapsack, .. }| {
            (knapsack.get(id.as_str())).map(|found| Standing::of(knapsack, found))
        })?;
        found.map(|it| it.into_row(py)).transpose()
    }

    fn items<'py>(
        &self,
        py: Python<'py>,
        selected: Option<bool>,
        after: Option<&str>,
        limit: usize,
    ) -> PyResult<Vec<Bound<'py, PyTuple>>> {
        let page: Vec<_> = self.locked(py, |State { knapsack, .. }| {
            (knapsack.items_after(after))
                .filter(|(_, reason)| selected.is_none_or(|it| it == reason.is_selected()))
                .take(limit)
                .map(|found| Standing::of(knapsack, found))
                .collect()
        })?;
        page.into_iter().map(|it| it.into_row(py)).collect()
    }

    fn usage(&self, py: Python) -> PyResult<Vec<(String, String, String, f64)>> {
        Ok(self.locked(py, |state| {
            let usage = state.knapsack.usage_after(None);
            let row = |it: steadypack::Usage| {
                let (limit, used) = (it.limit.to_string(), it.used.to_string());
                (it.name.to_string(), limit, used, it.price)
            };
            usage.map(row).collect()
        })?)
    }

    fn config<'py>(&self, py: Python<'py>) -> Row<'py> {
        let config = self.locked(py, |State { knapsack, .. }| {
            let it = knapsack.settings();
            let (capacity, epsilon) = (it.capacity.to_string(), it.epsilon.to_string());
            let limits = amounts(knapsack.limits());
            (
                capacity,
                it.policy.name(),
                epsilon,
                it.seed,
                it.fill,
                limits,
            )
        })?;
        config.into_pyobject(py)
    }
}

impl Engine {
    fn locked<T: Send>(&self, py: Python, work: impl Send + FnOnce(&mut State) -> T) -> Result<T> {
        let detail = "an earlier call hit a bug and may have damaged this knapsack; make it anew";
        py.detach(|| match self.0.lock() {
            Ok(mut state) => Ok(work(&mut state)),
            Err(_) => Err(Refusal::new(500, "internal", detail)),
        })
    }

    /// `id` is that of the item, in a write of one item.
    fn write<'py>(
        &self,
        py: Python<'py>,
        id: Option<ItemId>,
        (dry_run, if_match): Terms,
        resolve: impl Send + FnOnce(&Knapsack) -> Result<Write>,
    ) -> Row<'py> {
        let if_match = if_match.map(|it| it.to_string());
        let (revision, diff, reason) = self.locked(py, |state| {
            if if_match.is_some_and(|it| it != state.revision.to_string()) {
                let detail = format_args!("the knapsack is at revision {}", state.revision);
                return Err(Refusal::new(412, "stale_revision", detail));
            }
            let write = resolve(&state.knapsack)?;
            state.apply(write, id.as_ref(), dry_run)
        })??;
        (
            revision,
            names(py, &diff.added)?,
            names(py, &diff.removed)?,
            diff.evictions,
            totals(py, diff.solution)?,
            id.as_ref().map(ItemId::as_str),
            (id.as_ref()).map(|_| reason.is_some_and(Reason::is_selected)),
            reason.map(Reason::name),
        )
            .into_pyobject(py)
    }
}

impl State {
    /// The write's revision and diff, and why the item `id` is in or out afterwards.
    fn apply(
        &mut self,
        write: Write,
        id: Option<&ItemId>,
        dry_run: bool,
    ) -> Result<(u64, Diff, Option<Reason>)> {
        let receipt = self.knapsack.apply(write)?;
        let revision = self.revision + u64::from(receipt.changed_anything());
        let reason = id.and_then(|id| Some(self.knapsack.get(id.as_str())?.1));
        if dry_run {
            let diff = receipt.transition().diff.clone();
            self.knapsack.undo(receipt);
            return Ok((revision, diff, reason));
        }
        self.revision = revision;
        Ok((revision, receipt.into_transition().diff, reason))
    }
}

/// An item, why it is in or out, and the limits that block it.
struct Standing(Item, Reason, Vec<LimitName>);

impl Standing {
    fn of(knapsack: &Knapsack, (item, reason): (&Item, Reason)) -> Self {
        Self(item.clone(), reason, knapsack.blocked_by(item.id.as_str()))
    }

    fn into_row(self, py: Python) -> Row {
        let Self(item, reason, blocked_by) = self;
        (
            item.id.as_str(),
            digits(py, item.weight),
            digits(py, item.value),
            item.pinned,
            reason.name(),
            names(py, &blocked_by)?,
            amounts(item.uses().iter().map(|(name, amount)| (name, *amount))),
            digits(py, item.eviction_cost()),
            item.meta.as_deref(),
        )
            .into_pyobject(py)
    }
}

fn totals(py: Python, summary: Summary) -> Row {
    (
        digits(py, summary.capacity),
        digits(py, summary.weight),
        digits(py, summary.value),
        summary.count,
        digits(py, summary.upper_bound),
        summary.certified_ratio(),
    )
        .into_pyobject(py)
}

/// Python makes a `Decimal` of these only when asked, since that takes longer than many a write.
fn digits(py: Python, amount: Amount) -> Bound<PyString> {
    PyString::new(py, &compact_str::format_compact!("{amount}"))
}

fn names<'py>(py: Python<'py>, ids: &[ItemId]) -> PyResult<Bound<'py, PyList>> {
    PyList::new(py, ids.iter().map(ItemId::as_str))
}

fn amounts<'a>(by_name: impl Iterator<Item = (&'a LimitName, Amount)>) -> Vec<(String, String)> {
    let entry = |(name, amount): (&LimitName, Amount)| (name.to_string(), amount.to_string());
    by_name.map(entry).collect()
}
