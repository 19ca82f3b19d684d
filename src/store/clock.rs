//! The time by which items expire.

use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use parking_lot::Mutex;

/// The stored form of a time.
pub fn to_millis(time: SystemTime) -> i64 {
    let since = time.duration_since(UNIX_EPOCH).unwrap_or_default();
    since.as_millis().try_into().unwrap_or(i64::MAX)
}

pub(super) fn from_millis(millis: i64) -> SystemTime {
    UNIX_EPOCH + Duration::from_millis(millis.try_into().unwrap_or_default())
}

#[derive(Default)]
pub(super) struct Clock(Mutex<Source>);

#[derive(Clone, Copy, Default)]
enum Source {
    #[default]
    System,
    /// What the database's clock said, and when that arrived. So this one is never ahead of it.
    Database(SystemTime, Instant),
    #[cfg(test)]
    Stopped(SystemTime),
}

impl Clock {
    pub fn now(&self) -> SystemTime {
        from_millis(to_millis(match *self.0.lock() {
            Source::System => SystemTime::now(),
            Source::Database(time, arrival) => time + arrival.elapsed(),
            #[cfg(test)]
            Source::Stopped(time) => time,
        }))
    }

    /// Goes by the database's clock, which has just said `time`.
    pub fn follow(&self, time: SystemTime) {
        match &mut *self.0.lock() {
            #[cfg(test)]
            Source::Stopped(_) => {}
            source => *source = Source::Database(time, Instant::now()),
        }
    }

    #[cfg(test)]
    pub fn stop_at(&self, time: SystemTime) {
        *self.0.lock() = Source::Stopped(time);
    }
}
