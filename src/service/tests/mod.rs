//! What needs a stopped clock, a look inside, or a writer that is held up at an exact moment.

mod expiry;
mod feeds;
mod imports;
mod writers;

use std::num::NonZeroU64;
use std::sync::mpsc;

use tokio::sync::oneshot;

use super::*;
use crate::store::Location;
use crate::{Edit, Item, ItemId, Policy, SettingsPatch};

const MAX_QUEUE: usize = 8;

async fn open(location: Location) -> Arc<Service> {
    let store = Store::open(location, NonZeroU64::MAX).await.unwrap();
    let caps = Caps {
        max_knapsacks: 2,
        max_items: usize::MAX,
        max_queue: MAX_QUEUE,
        max_feeds: 2,
        max_key_bytes: 1 << 20,
    };
    let service = Arc::new(Service::new(store, caps, CancellationToken::new()));
    let settings = SettingsPatch {
        capacity: Some(100.into()),
        policy: Some(Policy::Sticky),
        ..SettingsPatch::default()
    };
    for name in [name("a"), name("b")] {
        let created = service.create(&name, settings.clone(), Terms::default());
        created.await.unwrap();
    }
    service
}

fn name(text: &str) -> Name {
    text.parse().unwrap()
}

fn item(id: &str) -> Item {
    Item::new(id.parse().unwrap(), 1.into(), 1.into())
}

fn put(id: &str) -> Command {
    Command::Edit(Edit::Put(item(id)).into())
}

fn dry_run() -> Terms {
    Terms {
        dry_run: true,
        ..Terms::default()
    }
}

async fn write(service: &Service, knapsack: &str, command: Command) -> Result<u64> {
    let outcome = service
        .write(&name(knapsack), command, Terms::default())
        .await;
    Ok(outcome?.revision)
}

async fn ids(service: &Service, knapsack: &str) -> Result<Vec<ItemId>> {
    let list = |_: &Head, it: &Knapsack| it.items_after(None).map(|it| it.0.id.clone()).collect();
    service.read(&name(knapsack), list).await
}

/// Keeps the writer of `a` busy until the result is dropped.
async fn hold_up(service: &Arc<Service>) -> mpsc::Sender<()> {
    let ((release, released), (start, started)) = (mpsc::channel(), oneshot::channel());
    let (service, released) = (service.clone(), std::sync::Mutex::new(released));
    let block = move |_: &Head, _: &Knapsack| {
        start.send(()).unwrap();
        released.lock().unwrap().recv().ok()
    };
    tokio::spawn(async move { service.read(&name("a"), block).await });
    started.await.unwrap();
    release
}
