//! Limits and minimums as the rules that made them: "at least 1 in each District".
//!
//! A limit's measure says what it is a limit on. One without a measure has only its name.

use super::words::{Words, grouped, printable};
use crate::engine::model::{CAPACITY, pattern_prefix};
use crate::{Amount, Error, Item, LimitName, Quantity};

pub(super) const AT_LEAST: &str = "at least";
pub(super) const AT_MOST: &str = "at most";

/// What a name stands for.
pub(super) struct Subject<'a> {
    name: &'a LimitName,
    pub quantity: Option<&'a Quantity>,
    /// The column that its group is from, and that group. A pattern has `*`.
    pub group: Option<(String, &'a str)>,
}

impl Subject<'_> {
    /// `District/North`, as a rule on that group is typed, or `each District`.
    pub fn place(&self) -> Option<String> {
        Some(match self.group.as_ref()? {
            (column, "*") => format!("each {column}"),
            (column, group) => format!("{column}/{group}"),
        })
    }
}

impl Words {
    pub(super) fn subject<'a>(&'a self, name: &'a LimitName) -> Subject<'a> {
        let measure = self.layout.measure_of(name);
        let group = measure.and_then(|(pattern, measure)| {
            let group = name
                .as_str()
                .strip_prefix(pattern_prefix(pattern.as_str())?)?;
            Some((printable(measure.by.as_deref()?), group))
        });
        Subject {
            name,
            quantity: measure.map(|(_, measure)| &measure.quantity),
            group,
        }
    }

    /// The header of what is added up, unless that is money or rows.
    fn column(&self, subject: &Subject<'_>) -> Option<String> {
        match subject.quantity? {
            Quantity::Sum(column) => Some(printable(column)),
            Quantity::Value => Some(self.value_header()),
            _ => None,
        }
    }

    /// What a table of totals calls a name: `District/North`, `funded in Club/Ajax` or `Hours`.
    pub fn label(&self, name: &LimitName) -> String {
        let subject = self.subject(name);
        let what = match subject.quantity {
            None if *name == CAPACITY => return "the budget".into(),
            None => return name.to_string(),
            Some(Quantity::Weight) => return subject.place().unwrap_or("spent".into()),
            Some(_) => self.column(&subject).unwrap_or("funded".into()),
        };
        match subject.place() {
            Some(place) => format!("{what} in {place}"),
            None => what,
        }
    }

    /// `at most 45,000 for District/North`. The side is [`AT_LEAST`] or [`AT_MOST`].
    pub(super) fn rule(&self, side: &str, name: &LimitName, amount: Amount) -> String {
        let subject = self.subject(name);
        self.rule_for(side, &subject, subject.place(), amount)
    }

    /// Likewise, with other words for the groups that it binds.
    pub(super) fn rule_for(
        &self,
        side: &str,
        subject: &Subject<'_>,
        place: Option<String>,
        amount: Amount,
    ) -> String {
        let amount = grouped(amount);
        let what = match (subject.quantity, self.column(subject), place) {
            (None, ..) if *subject.name == CAPACITY => return format!("the budget of {amount}"),
            (None, ..) => format!("of {}", subject.name),
            (_, Some(column), Some(place)) => format!("in {column} for {place}"),
            (_, Some(column), None) => format!("in {column}"),
            (Some(Quantity::Count), _, Some(place)) => format!("in {place}"),
            (Some(Quantity::Count), _, None) => "funded".into(),
            (_, _, Some(place)) => format!("for {place}"),
            (_, _, None) => "spent".into(),
        };
        format!("{side} {amount} {what}")
    }

    /// What a minimum asks for, as a clause: `South must get 40,000`.
    pub(super) fn promise(&self, name: &LimitName, minimum: Amount) -> String {
        let (subject, amount) = (self.subject(name), grouped(minimum));
        // A number means little alone, so `Ward/12` is `Ward 12`.
        let group = subject.group.as_ref().map(|(column, group)| {
            match group.chars().filter(|it| it.is_alphabetic()).count() {
                0 | 1 => format!("{column} {group}"),
                _ => group.to_string(),
            }
        });
        match (subject.quantity, group) {
            (Some(Quantity::Weight), Some(group)) => format!("{group} must get {amount}"),
            (Some(Quantity::Weight), None) => format!("at least {amount} must be spent"),
            (Some(Quantity::Count), Some(group)) => format!("{group} must have {amount} funded"),
            (Some(Quantity::Count), None) => format!("at least {amount} must be funded"),
            _ => format!("{} must reach {amount}", self.label(name)),
        }
    }

    /// What a limit has no room in: `Ward/North has only 10 left`.
    pub(super) fn lack_of_room(&self, name: &LimitName, limit: Amount, used: Amount) -> String {
        if self.subject(name).quantity == Some(&Quantity::Count) {
            return format!("there can be {}", self.rule(AT_MOST, name, limit));
        }
        match (self.label(name), limit - used) {
            (label, Amount::ZERO) => format!("{label} is used up"),
            (label, left) => format!("{label} has only {} left", grouped(left)),
        }
    }

    /// Why the engine refused a list, if it was for its rules.
    pub fn refusal(&self, error: &Error, items: &[Item]) -> Option<String> {
        let pins = |is_at_fault: &dyn Fn(&Item) -> bool| {
            let pins = items.iter().filter(|item| item.pinned && is_at_fault(item));
            self.list(pins.map(|item| &item.id))
        };
        Some(match error {
            Error::PinsExceedCapacity { pinned, capacity } => format!(
                "what is pinned ({}) costs {} with all that it needs, and the budget is {}; unpin \
                 some, or raise the budget",
                pins(&|_| true),
                grouped(pinned),
                grouped(capacity)
            ),
            Error::PinsExceedLimit {
                name,
                pinned,
                limit,
            } => format!(
                "what is pinned ({}) comes to {}, and there can be {}; unpin some, or change the rule",
                pins(&|item| !item.requires().is_empty()
                    || item.uses().iter().any(|it| it.0 == *name)),
                grouped(pinned),
                self.rule(AT_MOST, name, *limit)
            ),
            Error::MinimumExceedsLimit {
                name,
                minimum,
                limit,
            } => format!(
                "no plan can have both {} and {}",
                self.rule(AT_LEAST, name, *minimum),
                self.rule(AT_MOST, name, *limit)
            ),
            Error::PinRequiresExcluded(id) => format!(
                "something that is pinned needs {}, which is excluded; give up one of the two",
                self.list([id])
            ),
            _ => return None,
        })
    }
}
