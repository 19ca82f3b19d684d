//! Widths and budgets that a test can shrink.
//!
//! A list short enough for brute force never fills a node of 32 items, and never outlasts a budget
//! of 4,096 steps. So each such number has a small twin, and the seeded tests run every seed once
//! with the twins and once with the numbers that ship. Outside tests a [`Size`] is a constant.

/// A width or a budget.
#[derive(Clone, Copy)]
pub(in crate::engine) struct Size {
    shipped: usize,
    small: usize,
}

impl Size {
    pub const fn new(shipped: usize, small: usize) -> Self {
        Self { shipped, small }
    }

    #[inline(always)]
    pub fn get(self) -> usize {
        if are_small() {
            self.small
        } else {
            self.shipped
        }
    }
}

#[cfg(not(test))]
const fn are_small() -> bool {
    false
}

#[cfg(test)]
fn are_small() -> bool {
    IN_USE.get() == Sizes::Small
}

/// Which of its two numbers every [`Size`] gives.
#[cfg(test)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) enum Sizes {
    Small,
    Shipped,
}

#[cfg(test)]
thread_local! {
    static IN_USE: std::cell::Cell<Sizes> = const { std::cell::Cell::new(Sizes::Shipped) };
}

#[cfg(test)]
impl Sizes {
    /// Makes this thread use these sizes from now on.
    pub fn apply(self) {
        IN_USE.set(self);
    }
}
