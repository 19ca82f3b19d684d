//! What a live knapsack has to say about how a file is read.

use super::reading;
use super::sheet::LastImport;
use crate::formats::{Given, Options, Purpose};
use crate::http::App;
use crate::http::problem::Result;
use crate::service::{Description, Name};
use crate::{Knapsack, Layout, LimitName, Settings};

pub struct Live {
    pub settings: Settings,
    pub layout: Layout,
    /// The declared names and patterns.
    pub limits: Vec<LimitName>,
    pub minimums: Vec<LimitName>,
}

impl Live {
    pub async fn of(app: &App, name: &Name) -> Result<Self> {
        let Description { head, declared } = app.service.describe(name).await?;
        let names =
            |amounts: Vec<(LimitName, _)>| amounts.into_iter().map(|(name, _)| name).collect();
        Ok(Self {
            settings: head.settings,
            layout: declared.layout,
            limits: names(declared.limits),
            minimums: names(declared.minimums),
        })
    }

    pub fn declared(&self) -> impl Iterator<Item = &LimitName> {
        self.limits.iter().chain(&self.minimums)
    }

    /// Leaves out the limit, the minimum and the measure of each of these names.
    pub fn drop_rules(&mut self, names: &[LimitName]) {
        self.limits.retain(|name| !names.contains(name));
        self.minimums.retain(|name| !names.contains(name));
        self.layout.measures.retain(|name, _| !names.contains(name));
    }

    /// The options of a request, over those of the last import if it asks for them.
    pub fn given(&self, given: Given, as_before: bool) -> Result<Given> {
        if !as_before {
            return Ok(given);
        }
        Ok(given.or(LastImport::of(&self.layout)?.options))
    }

    /// How to read a file whose items are to come under this knapsack's measures.
    pub async fn options(&self, app: &App, name: &Name, given: &Given) -> Result<Options> {
        let mut options = reading::options(app, given);
        options.purpose = Purpose::Import;
        options.capacity = Some(self.settings.capacity);
        for (name, measure) in &self.layout.measures {
            options.follow(name, measure);
        }
        options.live_names = self.declared().cloned().collect();
        if options.makes_groups() {
            let in_use = |_: &_, knapsack: &Knapsack| {
                Vec::from_iter(knapsack.unpriced_usage().map(|usage| usage.name))
            };
            options
                .live_names
                .extend(app.service.read(name, in_use).await?);
        }
        Ok(options)
    }
}
