//! Refuses a loss that the knapsack's own rules could select. The reader knows only the file's.

use hashbrown::HashSet;

use crate::formats::{Contents, losses};
use crate::http::App;
use crate::http::files::live::Live;
use crate::http::files::reading::refusal;
use crate::http::problem::Result;
use crate::service::Name;
use crate::{Item, ItemId, Knapsack, SettingsPatch};

pub async fn check(
    app: &App,
    name: &Name,
    contents: &Contents,
    live: &Live,
    replace: bool,
) -> Result<()> {
    if contents.losses.is_empty() {
        return Ok(());
    }
    let items = contents.items.iter();
    let losing = Vec::from_iter(
        items
            .filter(|item| contents.losses.contains_key(&item.id))
            .cloned(),
    );
    let in_file: HashSet<ItemId> = contents.items.iter().map(|item| item.id.clone()).collect();
    let (minimums, states_requirements) = (live.minimums.clone(), contents.stated.requires);
    let find = move |_: &_, knapsack: &Knapsack| {
        let keeps_its_own = |item: &&Item| {
            if in_file.contains(&item.id) {
                !states_requirements
            } else {
                !replace
            }
        };
        let live = knapsack.items().map(|(item, _)| item);
        let required = live
            .filter(keeps_its_own)
            .flat_map(Item::requires)
            .collect();
        let minimums = Vec::from_iter(&minimums);
        let mut deriver = knapsack.deriver(&SettingsPatch::default()).ok();
        let mut is_at_stake = |item: &Item| {
            // It would use what its new cells come to, and perhaps keep what it uses now.
            let derived = deriver
                .as_mut()
                .and_then(|deriver| deriver.derive(item.clone()).ok());
            let before = knapsack
                .get(item.id.as_str())
                .map_or(&[][..], |(live, _)| live.uses());
            let uses = [before, derived.as_ref().unwrap_or(item).uses()].concat();
            losses::may_be_drawn_in(&item.clone().with_uses(uses), &required, &minimums)
        };
        Vec::from_iter(
            losing
                .into_iter()
                .filter(|item| is_at_stake(item))
                .map(|item| item.id),
        )
    };
    let at_stake = app.service.read(name, find).await?;
    losses::refuse(&at_stake).map_err(|cause| refusal(cause.into()))
}
