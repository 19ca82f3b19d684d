//! Small groups of items that have rows to themselves, and the ways to fill each.

use super::effort::Effort;
use super::front::{Front, STATE_COST};
use super::program::{Program, float};

/// A group's members are bits.
const MOST_MEMBERS: usize = u128::BITS as usize;
/// Groups that overlap, such as items in conflict, are joined up to this size.
const MOST_JOINED: usize = 16;

#[derive(Default)]
pub struct Group {
    pub items: Vec<usize>,
    /// The rows that no other item uses.
    pub rows: Vec<usize>,
}

/// Which ways to fill a group are worth listing.
pub struct Sieve<'a> {
    pub program: &'a Program,
    pub prices: &'a [f64],
    /// The most that a set may lose against the bound of these prices.
    pub gap: f64,
    pub most_options: usize,
    /// For each row, the most room that its members can make.
    pub most_made: Vec<i128>,
}

/// A group, and the ways to fill it.
pub struct Listing {
    pub group: Group,
    /// The rows that its members share with other items.
    pub shared_rows: Vec<usize>,
    pub options: Vec<Filled>,
}

/// One way to fill a group.
#[derive(Clone)]
pub struct Filled {
    pub members: u128,
    pub worth: u128,
    /// What it uses of each shared row.
    pub amounts: Vec<i128>,
}

impl Listing {
    /// An item as a group of its own.
    pub fn single(program: &Program, item: usize) -> Self {
        let (shared_rows, amounts) = program.uses(item).iter().copied().unzip();
        Self {
            group: Group {
                items: vec![item],
                rows: Vec::new(),
            },
            shared_rows,
            options: vec![Filled {
                members: 1,
                worth: program.worth[item],
                amounts,
            }],
        }
    }
}

/// Some of a group's members, and what they are sure to lose against the bound.
#[derive(Clone, Copy)]
struct Filling {
    members: u128,
    loss: f64,
}

/// Disjoint groups, built from the narrowest rows up.
pub fn find_groups(program: &Program, narrowest_first: &[usize]) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    let mut group_of: Vec<Option<usize>> = vec![None; program.len()];
    // A group of nearly everything would be the whole search over again.
    let most = MOST_MEMBERS.min(program.len() * 3 / 4);
    for &row in narrowest_first {
        if program.members(row).len() > most {
            break;
        }
        let (mut loose, mut met) = (Vec::new(), Vec::new());
        for &(item, _) in program.members(row) {
            match group_of[item] {
                Some(group) => met.push(group),
                None => loose.push(item),
            }
        }
        met.sort_unstable();
        met.dedup();
        let grouped: usize = met.iter().map(|&group| groups[group].items.len()).sum();
        let is_join = met.len() + usize::from(!loose.is_empty()) > 1;
        if is_join && loose.len() + grouped > MOST_JOINED.min(most) {
            continue;
        }
        let mut joined = Group {
            items: loose,
            rows: vec![row],
        };
        for group in met {
            joined.items.append(&mut groups[group].items);
            joined.rows.append(&mut groups[group].rows);
        }
        for &item in &joined.items {
            group_of[item] = Some(groups.len());
        }
        groups.push(joined);
    }
    groups.retain(|group| !group.items.is_empty());
    groups
}

impl Group {
    pub fn members(&self, bits: u128) -> impl Iterator<Item = usize> {
        let items = self.items.iter().enumerate();
        items.filter_map(move |(bit, &item)| (bits >> bit & 1 == 1).then_some(item))
    }

    /// Lists each way to fill it that passes the sieve, unless there are too many.
    pub fn list(self, sieve: &Sieve<'_>, effort: &mut Effort<'_>) -> Option<Listing> {
        let program = sieve.program;
        let (rows, amounts) = self.table(program);
        effort.spend(rows.len() * self.items.len());
        // What the items not yet decided can still make in each row, and still take of its own.
        let mut can_make = Vec::from_iter(rows.iter().map(|&row| sieve.most_made[row]));
        let taken = |column: usize| amounts.iter().map(|it| it[column].max(0)).sum::<i128>();
        let mut can_take = Vec::from_iter((0..self.rows.len()).map(taken));

        let mut room = Vec::from_iter(rows.iter().map(|&row| program.limits[row]));
        let (mut front, mut next) = (Front::new(rows.len()), Front::new(rows.len()));
        front.push(
            &room,
            0,
            Filling {
                members: 0,
                loss: 0.0,
            },
        );
        for (bit, (&item, amounts)) in self.items.iter().zip(&amounts).enumerate() {
            let states = front.undominated();
            effort.spend(2 * states.len() * (rows.len() + STATE_COST));
            if states.len() > sieve.most_options || effort.left() == 0 {
                return None;
            }
            for (left, amount) in can_make.iter_mut().zip(amounts) {
                *left += amount.min(&0);
            }
            for (left, amount) in can_take.iter_mut().zip(amounts) {
                *left -= amount.max(&0);
            }
            let margin = program.margin(item, sieve.prices);
            next.clear();
            for (is_taken, loss) in [(false, margin.max(0.0)), (true, (-margin).max(0.0))] {
                for state in &states {
                    let (mut worth, mut filling) = (state.worth, state.notes);
                    room.copy_from_slice(state.room);
                    if is_taken {
                        worth += program.worth[item];
                        filling.members |= 1 << bit;
                        for (room, amount) in room.iter_mut().zip(amounts) {
                            *room -= amount;
                        }
                    }
                    filling.loss += loss + self.cut_idle_room(&mut room, &can_take, sieve.prices);
                    let can_fit = room
                        .iter()
                        .zip(&can_make)
                        .all(|(room, more)| room + more >= 0);
                    if can_fit && filling.loss <= sieve.gap {
                        next.push(&room, worth, filling);
                    }
                }
            }
            std::mem::swap(&mut front, &mut next);
        }

        let shared_rows = rows[self.rows.len()..].to_vec();
        let mut options = Vec::new();
        for state in front.undominated() {
            let rooms = shared_rows.iter().zip(&state.room[self.rows.len()..]);
            options.push(Filled {
                members: state.notes.members,
                worth: state.worth,
                amounts: Vec::from_iter(rooms.map(|(&row, room)| program.limits[row] - room)),
            });
        }
        if options.is_empty() {
            return None;
        }
        Some(Listing {
            group: self,
            shared_rows,
            options,
        })
    }

    /// Its own rows and then the others that it uses, and each item's amount in each of these.
    fn table(&self, program: &Program) -> (Vec<usize>, Vec<Vec<i128>>) {
        let mut rows = self.rows.clone();
        let mut amounts = vec![Vec::new(); self.items.len()];
        for (&item, amounts) in self.items.iter().zip(&mut amounts) {
            for &(row, amount) in program.uses(item) {
                let column = rows.iter().position(|&it| it == row).unwrap_or(rows.len());
                if column == rows.len() {
                    rows.push(row);
                }
                amounts.resize(rows.len(), 0);
                amounts[column] = amount;
            }
        }
        for amounts in &mut amounts {
            amounts.resize(rows.len(), 0);
        }
        (rows, amounts)
    }

    /// Cuts the room in its own rows to what can still be taken, and returns the price of the rest.
    fn cut_idle_room(&self, room: &mut [i128], can_take: &[i128], prices: &[f64]) -> f64 {
        let mut wasted = 0.0;
        for (column, &row) in self.rows.iter().enumerate() {
            if room[column] > can_take[column] {
                wasted += prices[row] * float(room[column] - can_take[column]);
                room[column] = can_take[column];
            }
        }
        wasted
    }
}
