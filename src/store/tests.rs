//! One suite for every store. `.ci/postgres` runs it on PostgreSQL.

use sqlx::{AssertSqlSafe, ConnectOptions};
use tempfile::TempDir;

use super::*;
use crate::{Amount, Knapsack, Operation, Policy, Receipt, Settings, Write};

const RETENTION: u64 = 5;
const WHOLE_LOG: PageSize = PageSize {
    changes: u64::MAX,
    bytes: u64::MAX,
};

/// A database of its own, which can be opened again.
enum Place {
    Memory,
    Sqlite(TempDir),
    Postgres(Box<sqlx::postgres::PgConnectOptions>),
}

impl Place {
    async fn memory() -> Self {
        Self::Memory
    }

    async fn sqlite() -> Self {
        Self::Sqlite(tempfile::tempdir().unwrap())
    }

    async fn postgres() -> Self {
        let url = std::env::var("STEADYPACK_TEST_POSTGRES").expect("set by .ci/postgres");
        let options: sqlx::postgres::PgConnectOptions = url.parse().unwrap();
        let name = format!("store_{}", getrandom::u64().unwrap());
        let create = sqlx::raw_sql(AssertSqlSafe(format!("CREATE DATABASE {name}")));
        create
            .execute(&mut options.connect().await.unwrap())
            .await
            .unwrap();
        Self::Postgres(Box::new(options.database(&name)))
    }

    async fn open(&self) -> Store {
        let location = match self {
            Self::Memory => Location::Memory,
            Self::Sqlite(folder) => Location::Sqlite(folder.path().join("db")),
            Self::Postgres(options) => Location::Postgres(options.clone()),
        };
        Store::open(location, RETENTION.try_into().unwrap())
            .await
            .unwrap()
    }
}

/// A knapsack and its head, as a writer holds them.
#[derive(Clone)]
struct Subject {
    head: Head,
    knapsack: Knapsack,
}

impl Subject {
    async fn create(store: &Store, name: &str) -> Self {
        let settings = Settings::new(10.into());
        let Ok(Creation::Created(head)) = store.create(Head::new(name, settings), 9).await else {
            panic!("{name} was not created");
        };
        let knapsack = Knapsack::new(settings).unwrap();
        Self { head, knapsack }
    }

    /// Commits the writes together. Each one's change is its revision, as text.
    async fn commit(
        &mut self,
        store: &Store,
        writes: impl IntoIterator<Item = Write>,
    ) -> Result<()> {
        let apply = |write| self.knapsack.apply(write).unwrap();
        let receipts: Vec<Receipt> = writes.into_iter().map(apply).collect();
        let mut head = self.head.clone();
        let entries = receipts.iter().map(Receipt::transition).map(|transition| {
            head.advance(transition, 1, self.knapsack.len());
            let change = head.revision.to_string().into();
            Entry { change, transition }
        });
        let commit = Commit {
            entries: entries.collect(),
            base: &self.head,
            head,
            knapsack: &self.knapsack,
        };
        self.head = store.turn(&self.head.name).await?.commit(commit).await?;
        Ok(())
    }

    async fn assert_stored(&self, store: &Store) {
        let (head, mut pages) = store.snapshot(&self.head.name).await.unwrap().unwrap();
        assert_eq!(head, self.head);
        let mut stored = Vec::new();
        while let Some(page) = pages.next_page().await.unwrap() {
            stored.extend(page);
        }
        stored.sort_by(|a, b| a.0.id.cmp(&b.0.id));
        let live = self.knapsack.items_after(None);
        let live: Vec<_> = live
            .map(|(item, why)| (item.clone(), why.is_selected()))
            .collect();
        assert_eq!(stored, live);
    }

    async fn changes(&self, store: &Store, after: u64, size: PageSize) -> String {
        store
            .changes(&self.head, after, size)
            .await
            .unwrap()
            .join(" ")
    }
}

fn item(id: &str, weight: u64, value: u64) -> Item {
    Item::new(id.parse().unwrap(), weight.into(), value.into())
}

fn put(item: Item) -> Write {
    Write::Batch(vec![Operation::Put(item)])
}

fn delete(id: &str) -> Write {
    Write::Batch(vec![Operation::Delete(id.parse().unwrap())])
}

fn numbered(numbers: std::ops::Range<u64>) -> impl Iterator<Item = Item> {
    numbers.map(|number| item(&format!("item-{number}"), 11, number))
}

async fn names_are_unique_and_counted(place: Place) {
    let store = place.open().await;
    let (b, a) = (
        Subject::create(&store, "b").await,
        Subject::create(&store, "B").await,
    );
    let another = |name| Head::new(name, Settings::new(1.into()));
    assert_eq!(
        store.create(another("b"), 2).await,
        Ok(Creation::Exists(b.head.clone()))
    );
    assert_eq!(store.create(another("c"), 2).await, Ok(Creation::Full));
    assert_eq!(store.heads().await, Ok(vec![a.head, b.head]));
    assert_eq!(store.head("c").await, Ok(None));
}

async fn a_commit_lands_only_on_its_base(place: Place) {
    let store = place.open().await;
    let mut first = Subject::create(&store, "a").await;
    let mut second = first.clone();
    first.commit(&store, [put(item("x", 1, 1))]).await.unwrap();
    assert_eq!(
        second.commit(&store, [put(item("y", 1, 1))]).await,
        Err(Error::Stale)
    );
    assert_eq!(store.head("a").await, Ok(Some(first.head.clone())));
    assert_eq!(first.changes(&store, 0, WHOLE_LOG).await, "1");
}

async fn the_log_is_paged_and_pruned(place: Place) {
    let store = place.open().await;
    let mut subject = Subject::create(&store, "a").await;
    for numbers in [0..3, 3..4, 4..12] {
        subject
            .commit(&store, numbered(numbers).map(put))
            .await
            .unwrap();
    }
    assert_eq!(subject.head.oldest, 12 - RETENTION + 1);
    let size = |changes, bytes| PageSize { changes, bytes };
    for (after, size, expected) in [
        (7, WHOLE_LOG, "8 9 10 11 12"),
        (8, size(2, 99), "9 10"),
        (7, size(99, 3), "8 9 10"),
        (9, size(99, 1), "10"),
        (12, WHOLE_LOG, ""),
        (6, WHOLE_LOG, ""),
    ] {
        assert_eq!(subject.changes(&store, after, size).await, expected);
    }
}

async fn a_removed_name_starts_afresh(place: Place) {
    let store = place.open().await;
    let mut old = Subject::create(&store, "a").await;
    old.commit(&store, [put(item("x", 1, 1))]).await.unwrap();
    let mut watch = store.watch("a");
    store
        .turn("a")
        .await
        .unwrap()
        .remove(&old.head)
        .await
        .unwrap();
    watch.changed().await;
    assert_eq!(store.head("a").await, Ok(None));

    let new = Subject::create(&store, "a").await;
    assert_ne!(new.head.id, old.head.id);
    new.assert_stored(&store).await;
    assert_eq!(old.changes(&store, 0, WHOLE_LOG).await, "");
    assert_eq!(old.commit(&store, [delete("x")]).await, Err(Error::Stale));
}

async fn everything_comes_back_exactly(place: Place) {
    let store = place.open().await;
    let mut subject = Subject::create(&store, "a").await;
    let settings = Settings::new("10.000000000001".parse().unwrap());
    let priceless = |id: &str| Item::new(id.parse().unwrap(), Amount::from_units(1), Amount::MAX);
    let writes = [
        put(item("gone", 1, 1)),
        put(item("evicted", 9, 1)),
        put(item("'; DROP TABLE items; -- \"\\ é 🎒", 2, 0).with_pinned(true)),
        put(item("007", 3, 4).with_meta(r#"{"n":1.50,"nul":"\u0000","half":"\ud800"}"#)),
        delete("gone"),
        put(priceless("1e3")),
        put(priceless("null")),
        Write::Configure(
            settings
                .with_policy(Policy::Sticky)
                .with_seed(Settings::MAX_SEED),
        ),
    ];
    subject.commit(&store, writes[..2].to_vec()).await.unwrap();
    subject.commit(&store, writes[2..].to_vec()).await.unwrap();
    assert!(subject.head.summary.value > Amount::MAX);
    store.close().await;
    drop(store);
    subject.assert_stored(&place.open().await).await;
}

async fn a_commit_of_many_pages_is_whole(place: Place) {
    let store = place.open().await;
    let mut subject = Subject::create(&store, "a").await;
    let bulky = |item: Item| Operation::Put(item.with_meta(format!("{:?}", "x".repeat(200))));
    let all = Write::Batch(numbered(0..5000).map(bulky).collect());
    subject.commit(&store, [all]).await.unwrap();
    let deletes = numbered(0..2500).map(|item| Operation::Delete(item.id));
    let shift = Write::Batch(deletes.chain(numbered(5000..9000).map(bulky)).collect());
    subject
        .commit(&store, [shift, delete("item-8000")])
        .await
        .unwrap();
    subject.assert_stored(&store).await;
}

async fn another_server_follows_the_steps(place: Place) {
    let (here, there) = tokio::join!(place.open(), place.open());
    let mut leader = Subject::create(&here, "a").await;
    let mut follower = leader.clone();
    let writes = [
        put(item("x", 6, 2)),
        put(item("y", 7, 9).with_meta("[]")),
        delete("x"),
    ];
    leader.commit(&here, writes).await.unwrap();

    let mut stranger = follower.head.clone();
    stranger.stamp ^= 1;
    assert_eq!(there.steps(&stranger, &leader.head).await, Ok(None));
    for step in there
        .steps(&follower.head, &leader.head)
        .await
        .unwrap()
        .unwrap()
    {
        assert_eq!(follower.knapsack.follow(step).unwrap().recourse(), 0);
    }
    let start = std::mem::replace(&mut follower.head, leader.head.clone());
    follower.assert_stored(&there).await;

    leader
        .commit(&here, numbered(0..RETENTION).map(put))
        .await
        .unwrap();
    assert_eq!(there.steps(&start, &leader.head).await, Ok(None));
}

macro_rules! suite {
    ($place:ident $(#[$skip:meta])?: $test:ident $(, $rest:ident)*) => {
        #[tokio::test]
        $(#[$skip])?
        async fn $test() {
            super::$test(super::Place::$place().await).await;
        }
        suite!($place $(#[$skip])?: $($rest),*);
    };
    ($place:ident $(#[$skip:meta])?:) => {};
    ($place:ident $(#[$skip:meta])? + $($more:ident),*) => {
        mod $place {
            suite!($place $(#[$skip])?:
                names_are_unique_and_counted,
                a_commit_lands_only_on_its_base,
                the_log_is_paged_and_pruned,
                a_removed_name_starts_afresh
                $(, $more)*
            );
        }
    };
}

suite!(memory+);
suite!(
    sqlite + everything_comes_back_exactly,
    a_commit_of_many_pages_is_whole
);
suite!(postgres #[ignore = "needs PostgreSQL: run .ci/postgres"] +
    everything_comes_back_exactly,
    a_commit_of_many_pages_is_whole,
    another_server_follows_the_steps
);
