//! What SQLite does so that its one writer is never taken for long.

use super::subject::*;
use crate::store::Store;

const ROWS: &str = "SELECT (SELECT count(*) FROM items) + (SELECT count(*) FROM limits)
    + (SELECT count(*) FROM changes) + (SELECT count(*) FROM orphans)
    + (SELECT count(*) FROM staged_pages)";

fn count(place: &Place, sql: &str) -> i64 {
    place.file().query_row(sql, [], |row| row.get(0)).unwrap()
}

/// That settles every staged page.
async fn reopen(place: &Place, store: Store) -> Store {
    store.close().await;
    drop(store);
    place.open().await
}

pub async fn a_deletion_leaves_room_for_other_commits(place: Place) {
    let store = place.open().await;
    let mut large = Subject::with_limits(&store, "large", limits(0..1)).await;
    let mut other = Subject::create(&store, "other").await;
    large.commit(&store, [bulky(0..20_000)]).await.unwrap();
    let store = reopen(&place, store).await;
    let witness = "CREATE TABLE seen (items);
        CREATE TRIGGER witness AFTER UPDATE ON knapsacks
        BEGIN INSERT INTO seen SELECT count(*) FROM items; END";
    place.file().execute_batch(witness).unwrap();

    large.remove(&store).await;
    other.commit(&store, [put(item("x", 1, 1))]).await.unwrap();
    assert!(count(&place, "SELECT items FROM seen") > 10_000);
    other.remove(&store).await;
    store.close().await;
    assert_eq!(count(&place, ROWS), 0);
}

pub async fn an_interrupted_sweep_is_taken_up_again(place: Place) {
    let store = place.open().await;
    let mut subject = Subject::with_limits(&store, "a", limits(0..3)).await;
    subject.commit(&store, [bulky(0..9)]).await.unwrap();
    let store = reopen(&place, store).await;
    let obstacle = "CREATE TRIGGER obstacle BEFORE DELETE ON items
        BEGIN SELECT raise(ABORT, 'not now'); END";
    place.file().execute_batch(obstacle).unwrap();
    subject.remove(&store).await;
    store.close().await;
    drop(store);
    assert!(count(&place, ROWS) > 9);

    place.file().execute_batch("DROP TRIGGER obstacle").unwrap();
    place.open().await.close().await;
    assert_eq!(count(&place, ROWS), 0);
}

pub async fn staged_rows_hide_those_that_they_replace(place: Place) {
    let store = place.open().await;
    let mut subject = Subject::with_limits(&store, "a", limits(0..3)).await;
    subject.commit(&store, [bulky(0..4)]).await.unwrap();
    let store = reopen(&place, store).await;
    for write in [
        delete("item-0"),
        put(item("item-1", 1, 1)),
        delete("item-2"),
        put(item("item-2", 2, 2)),
        subject.set_limits(0..2, None),
        subject.set_limits(1..5, Some(8)),
    ] {
        subject.commit(&store, [write]).await.unwrap();
        subject.assert_stored(&store).await;
    }
    assert_eq!(count(&place, "SELECT count(*) FROM staged_pages"), 6);
    let store = reopen(&place, store).await;
    assert_eq!(count(&place, "SELECT count(*) FROM staged_pages"), 0);
    subject.assert_stored(&store).await;
}

pub async fn commits_never_run_far_ahead_of_the_settling(place: Place) {
    let store = place.open().await;
    let mut subject = Subject::create(&store, "a").await;
    for round in 0..60 {
        let write = bulky(round * 900..(round + 1) * 900);
        subject.commit(&store, [write]).await.unwrap();
        let staged = "SELECT coalesce(sum(length(content)), 0) FROM staged_pages";
        assert!(count(&place, staged) < 4 << 20);
    }
    subject.assert_stored(&store).await;
}
