//! Settling a commit whose confirmation never came. It is never sent again.

use std::time::Duration;

use tokio::time::{sleep, timeout};

use super::turns::Turns;
use super::{read, write};
use crate::store::backend::Span;
use crate::store::error::{Error, Result};
use crate::store::record::{Head, PageSize};

/// How long to keep asking.
const READ_BACK_TIME: Duration = Duration::from_secs(15);
const READ_BACK_PAUSE: Duration = Duration::from_millis(100);

/// Succeeds if the commit that made `head` is stored, and as safe as a confirmed one.
pub(super) async fn read_back(turns: &Turns, head: &Head, cause: String) -> Result<()> {
    let asking = async {
        loop {
            match holds(turns, head).await {
                Ok(verdict) => return verdict,
                Err(_) => sleep(READ_BACK_PAUSE).await,
            }
        }
    };
    match timeout(READ_BACK_TIME, asking).await {
        Ok(Some(true)) => Ok(()),
        Ok(Some(false)) => Err(Error::Unavailable(cause)),
        Ok(None) | Err(_) => Err(Error::InDoubt(cause)),
    }
}

/// Whether the commit is stored, unless the evidence is gone.
async fn holds(turns: &Turns, head: &Head) -> Result<Option<bool>> {
    // The transaction in doubt had this lock before its COMMIT was sent. So getting the lock proves
    // that it has ended, one way or the other.
    let mut lock = turns.take(&head.name, Span::Brief).await?;
    let verdict = match lock.head.as_ref().filter(|stored| stored.id == head.id) {
        None => None,
        Some(stored) if stored.revision <= head.revision => Some(stored.stamp == head.stamp),
        Some(stored) => {
            let size = PageSize::POINT_ONLY;
            let excerpt = read::changes(&mut lock.db, stored, head.revision, size).await?;
            excerpt.map(|excerpt| excerpt.start == head.point())
        }
    };
    if verdict == Some(true) {
        // A primary that has restarted shows commits that its standby has yet to receive.
        write::await_standby(&mut lock.db).await?;
        lock.db.commit().await?;
    } else {
        lock.db.roll_back().await;
    }
    Ok(verdict)
}
