//! What is odd about the groups in one column. A rule would bind them, but not as it was meant.

use hashbrown::HashMap;

use crate::engine::cells::{caseless, groups};
use crate::formats::columns::names::letters_and_digits;
use crate::formats::quoting::{listing, quoted};

/// The most pairs of groups that get a note.
const MOST_NOTED: usize = 13;
/// Each of the first so many groups is compared with all the others among them.
const MOST_COMPARED: usize = 1000;
/// Shorter words differ by a letter on purpose, as "Zone A" and "Zone B" do.
const SHORTEST_MISTYPED: usize = 4;

struct Group {
    /// Its first spelling.
    name: String,
    /// How many rows are in it. A live knapsack's group may have none.
    rows: usize,
}

#[derive(Default)]
pub struct Census {
    groups: Vec<Group>,
    /// The position of each group, by its name in any letter case.
    positions: HashMap<String, usize>,
    /// How many of the groups a live knapsack has already. They come first.
    live: usize,
}

impl Census {
    pub fn of_live<'a>(names: impl IntoIterator<Item = &'a str>) -> Self {
        let mut census = Self::default();
        for name in names {
            census.group(name);
        }
        census.live = census.groups.len();
        census
    }

    pub fn count(&mut self, name: &str) {
        self.group(name).rows += 1;
    }

    fn group(&mut self, name: &str) -> &mut Group {
        let next = self.groups.len();
        let at = *self.positions.entry(caseless(name)).or_insert(next);
        if at == next {
            let name = name.to_owned();
            self.groups.push(Group { name, rows: 0 });
        }
        &mut self.groups[at]
    }

    /// Whether the file has several groups, or none at all, and no two rows share one.
    pub fn has_only_loners(&self) -> bool {
        let is_shared = |group: &Group| group.rows > 1;
        self.live == 0 && self.groups.len() != 1 && !self.groups.iter().any(is_shared)
    }

    pub fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        let in_file = self.groups.iter().filter(|group| group.rows > 0);
        let names = in_file.map(|group| group.name.as_str());
        let mut lists = names.filter(|name| is_a_list(name)).peekable();
        if lists.peek().is_some() {
            remarks.push(format!(
                "each of {} was taken for one group, apart from those that it lists; to count an item in \
                 each of its groups, name the column with `split_groups`",
                listing(lists)
            ));
        }
        for [first, second] in self.lookalikes().take(MOST_NOTED) {
            let [first, second] = [first, second].map(|at| quoted(&self.groups[at].name));
            remarks.push(format!(
                "{first} and {second} were taken for two groups; if they are one, spell them alike"
            ));
        }
        remarks
    }

    /// Each new group that differs from an earlier one only in punctuation, or by one slip.
    fn lookalikes(&self) -> impl Iterator<Item = [usize; 2]> {
        let compared = self.groups.iter().take(MOST_COMPARED);
        let letters = Vec::from_iter(compared.map(|it| Vec::from_iter(caseless(&it.name).chars())));
        let mut outlines = HashMap::new();
        self.groups
            .iter()
            .enumerate()
            .filter_map(move |(at, group)| {
                // The groups 1.1 and 11 are not one name mistyped.
                if !group.name.contains(char::is_alphabetic) {
                    return None;
                }
                let first = *outlines
                    .entry(letters_and_digits(&group.name))
                    .or_insert(at);
                if at < self.live {
                    return None;
                } else if first != at {
                    return Some([first, at]);
                }
                let own = letters.get(at)?;
                let earlier = letters[..at]
                    .iter()
                    .position(|other| is_one_slip_from(own, other));
                Some([earlier?, at])
            })
    }
}

/// A date or a year such as 2025/26 lists nothing.
fn is_a_list(name: &str) -> bool {
    let is_numeric = !name.contains(char::is_alphabetic) && name.contains('/');
    groups(name, true).nth(1).is_some() && !is_numeric
}

/// Whether a word has a letter more or less, one other letter, or two that have changed places.
fn is_one_slip_from(one: &[char], other: &[char]) -> bool {
    let (long, short) = if one.len() < other.len() {
        (other, one)
    } else {
        (one, other)
    };
    let is_same = |(left, right): &(&char, &char)| left == right;
    let start = long.iter().zip(short).take_while(is_same).count();
    let ends = long.iter().rev().zip(short[start..].iter().rev());
    let end = ends.take_while(is_same).count();
    let (in_long, in_short) = (
        &long[start..long.len() - end],
        &short[start..short.len() - end],
    );
    let is_slip = match (in_long, in_short) {
        ([_], [] | [_]) => true,
        ([first, second], swapped) => swapped == [*second, *first],
        _ => false,
    };
    let is_letter = |character: &&char| character.is_alphabetic();
    let word = long[..start].iter().rev().take_while(is_letter).count()
        + long[start..].iter().take_while(is_letter).count();
    is_slip && in_long.iter().chain(in_short).all(|it| is_letter(&it)) && word >= SHORTEST_MISTYPED
}
