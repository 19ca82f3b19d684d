//! A database of its own for each test, and a knapsack to put in it.

use sqlx::{AssertSqlSafe, ConnectOptions};
use tempfile::TempDir;

use crate::store::*;
use crate::{
    Amount, Item, Knapsack, LimitName, Measure, Operation, Policy, Quantity, Receipt, Settings,
    SettingsPatch, Write,
};

pub const RETENTION: u64 = 5;
pub const WHOLE_LOG: PageSize = PageSize {
    changes: u64::MAX,
    bytes: u64::MAX,
};

/// A database that can be opened again.
pub struct Place {
    url: String,
    folder: TempDir,
}

impl Place {
    fn at(url: impl FnOnce(&TempDir) -> String) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let url = url(&folder);
        Self { url, folder }
    }

    pub async fn memory() -> Self {
        Self::at(|_| "memory".to_owned())
    }

    pub async fn sqlite() -> Self {
        Self::at(|folder| format!("sqlite:{}/db", folder.path().display()))
    }

    pub async fn postgres() -> Self {
        let url = std::env::var("STEADYPACK_TEST_POSTGRES").expect("set by .ci/postgres");
        let options: sqlx::postgres::PgConnectOptions = url.parse().unwrap();
        let name = format!("store_{}", getrandom::u64().unwrap());
        let create = sqlx::raw_sql(AssertSqlSafe(format!("CREATE DATABASE {name}")));
        let mut admin = options.connect().await.unwrap();
        create.execute(&mut admin).await.unwrap();
        Self::at(|_| format!("{}/{name}", url.rsplit_once('/').unwrap().0))
    }

    pub fn location(&self) -> Location {
        self.url.parse().unwrap()
    }

    pub async fn open(&self) -> Store {
        let retention = RETENTION.try_into().unwrap();
        Store::open(self.location(), retention).await.unwrap()
    }

    /// SQLite's file, as an operator would open it.
    pub fn file(&self) -> rusqlite::Connection {
        rusqlite::Connection::open(self.folder.path().join("db")).unwrap()
    }
}

/// A knapsack and its head, as a writer holds them.
#[derive(Clone)]
pub struct Subject {
    pub head: Head,
    pub knapsack: Knapsack,
}

impl Subject {
    pub async fn create(store: &Store, name: &str) -> Self {
        Self::create_as(store, name, Settings::new(10.into()), Vec::new()).await
    }

    pub async fn with_limits(store: &Store, name: &str, limits: Vec<(LimitName, Amount)>) -> Self {
        let settings = Settings::new(10.into()).with_policy(Policy::Sticky);
        Self::create_as(store, name, settings, limits).await
    }

    async fn create_as(
        store: &Store,
        name: &str,
        settings: Settings,
        limits: Vec<(LimitName, Amount)>,
    ) -> Self {
        let declared = Declared {
            limits: limits.clone(),
            ..Declared::default()
        };
        let created = store
            .create(Head::new(name, settings), &declared, 99, None)
            .await;
        let Ok(Creation::Created(head)) = created else {
            panic!("{name} was not created: {created:?}");
        };
        let mut knapsack = Knapsack::new(settings).unwrap();
        let limits = limits.into_iter().map(|(name, it)| (name, Some(it)));
        knapsack.set_limits(limits).unwrap();
        Self { head, knapsack }
    }

    /// Commits the writes together. Each one's change is its revision, as text.
    pub async fn commit(
        &mut self,
        store: &Store,
        writes: impl IntoIterator<Item = Write>,
    ) -> Result<()> {
        let apply = |write| self.knapsack.apply(write).unwrap();
        let receipts: Vec<Receipt> = writes.into_iter().map(apply).collect();
        let mut head = self.head.clone();
        let times = self.knapsack.items().map(|(item, _)| item.expires_at());
        (head.stamp, head.next_expiry) = (new_stamp(), times.flatten().min());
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
            answers: &[],
            now: 0,
        };
        self.head = store.commit(commit, None).await?;
        Ok(())
    }

    pub fn set_limits(&self, numbers: std::ops::Range<u64>, amount: Option<u64>) -> Write {
        let change = |(name, _)| (name, amount.map(Into::into));
        Write::Revise {
            settings: self.head.settings,
            limits: limits(numbers).into_iter().map(change).collect(),
            operations: Vec::new(),
        }
    }

    pub async fn remove(&self, store: &Store) {
        let seen = store.remove(&self.head.name, &|_| true, None).await;
        assert_eq!(seen, Ok(Some(self.head.clone())));
    }

    async fn assert_config(&self, store: &Store) {
        let expected = (self.head.clone(), Declared::of(&self.knapsack));
        assert_eq!(
            store.config(&self.head.name, Detail::Whole).await,
            Ok(Some(expected))
        );
    }

    pub async fn assert_stored(&self, store: &Store) {
        self.assert_config(store).await;
        let mut snapshot = store.snapshot(&self.head.name).await.unwrap().unwrap();
        let Head {
            settings, summary, ..
        } = self.head;
        assert_eq!(snapshot.head, self.head);
        assert_eq!(snapshot.layout, *self.knapsack.layout());
        let mut stored = Vec::new();
        while let Some(page) = snapshot.items.recv().await {
            stored.extend(page.unwrap());
        }
        stored.sort_by(|a, b| a.0.id.cmp(&b.0.id));
        let live = self.knapsack.items_after(None);
        let live = live.map(|(item, why)| (item.clone(), why.is_selected()));
        assert_eq!(stored, Vec::from_iter(live));

        let restored =
            Knapsack::restore_with_limits(settings, snapshot.limits, stored, summary.upper_bound);
        let usage = |knapsack: &Knapsack| {
            let usage = knapsack.usage_after(None);
            Vec::from_iter(usage.map(|it| (it.name, it.limit, it.used, it.price)))
        };
        assert_eq!(usage(&restored.unwrap().0), usage(&self.knapsack));
    }

    pub async fn changes(&self, store: &Store, after: u64, size: PageSize) -> Option<String> {
        let excerpt = store.changes(&self.head, after, size).await.unwrap()?;
        Some(Vec::from_iter(excerpt.changes.into_iter().map(|it| it.1)).join(" "))
    }
}

pub fn item(id: &str, weight: u64, value: u64) -> Item {
    Item::new(id.parse().unwrap(), weight.into(), value.into())
}

pub fn put(item: Item) -> Write {
    Write::Batch(vec![Operation::Put(item)])
}

pub fn delete(id: &str) -> Write {
    Write::Batch(vec![Operation::Delete(id.parse().unwrap())])
}

/// Sets a measure of this column, and a sheet.
pub fn measuring(column: &str) -> Write {
    let measure = Measure::of(Quantity::Sum(column.into())).by("\0");
    Write::from(SettingsPatch {
        measures: vec![("team/*".parse().unwrap(), Some(measure))],
        sheet: Some(Some(column.into())),
        ..SettingsPatch::default()
    })
}

pub fn numbered(numbers: std::ops::Range<u64>) -> impl Iterator<Item = Item> {
    numbers.map(|number| item(&format!("item-{number}"), 11, number))
}

/// Items of which a thousand fill a page.
pub fn bulky(numbers: std::ops::Range<u64>) -> Write {
    let meta = format!("{:?}", "x".repeat(200));
    let items = numbered(numbers).map(|item| item.with_meta(&*meta));
    Write::Batch(items.map(Operation::Put).collect())
}

pub fn limits(numbers: std::ops::Range<u64>) -> Vec<(LimitName, Amount)> {
    let limit = |number| (format!("limit-{number:05}").parse().unwrap(), 5.into());
    numbers.map(limit).collect()
}
