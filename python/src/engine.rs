//! One knapsack that threads can share.
//!
//! Every call reads its arguments, gives up the GIL, takes the lock, and makes its answer only after
//! it has let go. So no thread ever holds one of the two while it waits for the other. Even a
//! single put gives up the GIL, because nothing tells in advance whether it will need a search.

use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, MutexGuard};

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use steadypack::{Amendment, Diff, ItemId, Snapshot, Write};

use crate::refusal::{Refusal, Result};
use crate::rows::{self, Row, Standing};
use crate::state::{Request, State};
use crate::values::{self, Value};
use crate::{interrupt, operation, settings};

type Rows<'py> = PyResult<Vec<Bound<'py, PyTuple>>>;

/// `dry_run` and `if_match`.
type Terms<'py> = (bool, Option<Value<'py>>);

#[pyclass(frozen, module = "steadypack._engine")]
pub struct Engine(Mutex<State>);

#[pymethods]
impl Engine {
    #[new]
    fn new(py: Python, settings: &Bound<PyDict>) -> PyResult<Self> {
        let settings = settings::read(settings)?;
        Ok(Self(Mutex::new(py.detach(|| State::new(settings))?)))
    }

    #[staticmethod]
    fn from_snapshot(py: Python, snapshot: &[u8], revision: u64) -> PyResult<Self> {
        let state =
            py.detach(|| State::from_snapshot(&Snapshot::from_bytes(snapshot), revision))?;
        Ok(Self(Mutex::new(state)))
    }

    fn snapshot(&self, py: Python) -> PyResult<(Vec<u8>, u64)> {
        Ok(self.read(py, |state| {
            (state.knapsack.snapshot().into_bytes(), state.revision)
        })?)
    }

    fn edit<'py>(&self, py: Python<'py>, operation: &Bound<PyDict>, terms: Terms) -> Row<'py> {
        let edit = operation::read(operation)?;
        let id = Some(edit.id().clone());
        self.write(py, request(vec![edit].into(), id, terms))
    }

    fn batch<'py>(&self, py: Python<'py>, operations: &Value, terms: Terms) -> Row<'py> {
        let mut edits = Vec::new();
        for (index, operation) in operations.try_iter()?.enumerate() {
            let edit = operation::read(operation?.cast()?);
            edits.push(edit.map_err(|refusal| refusal.at(format_args!("ops[{index}]")))?);
        }
        self.write(py, request(edits.into(), None, terms))
    }

    fn configure<'py>(&self, py: Python<'py>, settings: &Bound<PyDict>, terms: Terms) -> Row<'py> {
        self.write(py, request(settings::read(settings)?.into(), None, terms))
    }

    fn rebalance<'py>(&self, py: Python<'py>, max_changes: &Value, terms: Terms) -> Row<'py> {
        let mut amendment = Amendment::default();
        let max_changes = values::count(max_changes);
        amendment.rebalance =
            Some(max_changes.map_err(|refusal| refusal.of_parameter("max_changes"))?);
        self.write(py, request(amendment.into(), None, terms))
    }

    /// The change, whether its selection is proven to be the best, and any conflict.
    fn optimize<'py>(
        &self,
        py: Python<'py>,
        gap: &Value,
        max_evictions: &Value,
        terms: Terms,
    ) -> Row<'py> {
        let gap = values::optional(gap, values::amount);
        let max_evictions = values::optional(max_evictions, values::count);
        let mut amendment = Amendment::default();
        amendment.optimize = true;
        amendment.gap = gap
            .map_err(|refusal| refusal.of_parameter("gap"))?
            .unwrap_or_default();
        amendment.max_evictions =
            max_evictions.map_err(|refusal| refusal.of_parameter("max_evictions"))?;

        let request = request(amendment.into(), None, terms);
        let search = |is_interrupted: &AtomicBool| self.lock()?.apply(request, is_interrupted);
        let change = interrupt::run(py, search)??;
        let (optimal, conflict) = (change.diff.optimal, change.diff.conflict.as_deref());
        let conflict = conflict
            .map(|conflict| rows::conflict(py, conflict))
            .transpose()?;
        (rows::change(py, change)?, optimal, conflict).into_pyobject(py)
    }

    fn revision(&self, py: Python) -> PyResult<u64> {
        Ok(self.read(py, |state| state.revision)?)
    }

    fn __len__(&self, py: Python) -> PyResult<usize> {
        Ok(self.read(py, |state| state.knapsack.len())?)
    }

    fn solution<'py>(&self, py: Python<'py>) -> Row<'py> {
        let (summary, unmet, revision, ids) = self.read(py, |State { knapsack, revision }| {
            let unmet = Vec::from_iter(knapsack.unmet().take(Diff::MAX_UNMET).cloned());
            let ids = knapsack.selected().into_iter().map(|item| item.id.clone());
            (knapsack.summary(), unmet, *revision, Vec::from_iter(ids))
        })?;
        let totals = rows::totals(py, summary, &unmet)?;
        (totals, revision, rows::names(py, &ids)?).into_pyobject(py)
    }

    fn get<'py>(&self, py: Python<'py>, id: &Value) -> PyResult<Option<Bound<'py, PyTuple>>> {
        let id = values::id(id).map_err(|refusal| refusal.at("id"))?;
        let found = self.read(py, |State { knapsack, .. }| {
            Some(Standing::of(knapsack, knapsack.get(id.as_str())?))
        })?;
        found.map(|found| rows::item(py, found)).transpose()
    }

    fn items<'py>(
        &self,
        py: Python<'py>,
        selected: Option<bool>,
        after: Option<&str>,
        limit: usize,
    ) -> Rows<'py> {
        let page: Vec<_> = self.read(py, |State { knapsack, .. }| {
            knapsack
                .items_after(after)
                .filter(|(_, reason)| selected.is_none_or(|wanted| wanted == reason.is_selected()))
                .take(limit)
                .map(|found| Standing::of(knapsack, found))
                .collect()
        })?;
        page.into_iter().map(|item| rows::item(py, item)).collect()
    }

    fn usage<'py>(&self, py: Python<'py>) -> Rows<'py> {
        let all = self.read(py, |state| Vec::from_iter(state.knapsack.usage_after(None)))?;
        all.into_iter().map(|one| rows::usage(py, one)).collect()
    }

    fn measures<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let layout = self.read(py, |state| state.knapsack.layout().clone())?;
        rows::measures(py, &layout)
    }

    fn config<'py>(&self, py: Python<'py>) -> Row<'py> {
        let (settings, limits, minimums, layout) =
            self.read(py, |State { knapsack, .. }| {
                (
                    knapsack.settings(),
                    rows::amounts(knapsack.limits()),
                    rows::amounts(knapsack.minimums()),
                    knapsack.layout().clone(),
                )
            })?;
        (
            settings.capacity.to_string(),
            settings.policy.name(),
            settings.epsilon.to_string(),
            settings.seed,
            settings.fill,
            limits,
            minimums,
            settings.max_evictions,
            settings.preempt_ratio.map(|ratio| ratio.to_string()),
            rows::measures(py, &layout)?,
            layout.sheet.as_deref(),
        )
            .into_pyobject(py)
    }
}

impl Engine {
    /// The caller must have given up the GIL.
    fn lock(&self) -> Result<MutexGuard<'_, State>> {
        let detail = "an earlier call hit a bug and may have damaged this knapsack; make it anew";
        let state = self.0.lock();
        state.map_err(|_| Refusal::new(500, "internal", detail))
    }

    fn read<T: Send>(&self, py: Python, work: impl Send + FnOnce(&State) -> T) -> Result<T> {
        py.detach(|| Ok(work(&*self.lock()?)))
    }

    fn write<'py>(&self, py: Python<'py>, request: Request) -> Row<'py> {
        let is_interrupted = AtomicBool::new(false);
        let change = py.detach(|| self.lock()?.apply(request, &is_interrupted))?;
        rows::change(py, change)
    }
}

fn request(write: Write, id: Option<ItemId>, (dry_run, if_match): Terms) -> Request {
    Request {
        write,
        id,
        dry_run,
        if_match: if_match.map(|revision| revision.to_string()),
    }
}
