//! What every store does.

use std::time::{Duration, UNIX_EPOCH};

use super::subject::*;
use crate::Settings;
use crate::store::*;

pub async fn names_are_unique_and_counted(place: Place) {
    let store = place.open().await;
    let b = Subject::create(&store, "b").await;
    let a = Subject::create(&store, "B").await;
    let nothing = crate::store::Declared::default();
    let another = |name| store.create(Head::new(name, Settings::new(1.into())), &nothing, 2, None);
    assert_eq!(another("b").await, Ok(Creation::Exists(b.head.clone())));
    assert_eq!(another("c").await, Ok(Creation::Full));
    assert_eq!(store.heads().await, Ok(vec![a.head, b.head]));
    assert_eq!(store.head("c").await, Ok(None));
}

pub async fn a_commit_lands_only_on_its_base(place: Place) {
    let store = place.open().await;
    let mut first = Subject::create(&store, "a").await;
    let mut second = first.clone();
    first.commit(&store, [put(item("x", 1, 1))]).await.unwrap();
    let late = second.commit(&store, [put(item("y", 1, 1))]).await;
    assert_eq!(late, Err(Error::Stale));
    assert_eq!(store.head("a").await, Ok(Some(first.head.clone())));
    assert_eq!(first.changes(&store, 0, WHOLE_LOG).await.unwrap(), "1");
}

pub async fn the_log_is_paged_and_pruned(place: Place) {
    let store = place.open().await;
    let mut subject = Subject::create(&store, "a").await;
    for numbers in [0..3, 3..4, 4..12] {
        let writes = numbered(numbers).map(put);
        subject.commit(&store, writes).await.unwrap();
    }
    assert_eq!(subject.head.oldest, 12 - RETENTION + 1);
    let size = |changes, bytes| PageSize { changes, bytes };
    for (after, size, expected) in [
        (7, WHOLE_LOG, Some("8 9 10 11 12")),
        (8, size(2, 99), Some("9 10")),
        (7, size(99, 3), Some("8 9 10")),
        (9, size(99, 1), Some("10")),
        (12, WHOLE_LOG, Some("")),
        (6, WHOLE_LOG, None),
        (13, WHOLE_LOG, None),
    ] {
        let changes = subject.changes(&store, after, size).await;
        assert_eq!(changes.as_deref(), expected);
    }
}

pub async fn every_held_revision_keeps_its_point(place: Place) {
    let store = place.open().await;
    let mut subject = Subject::create(&store, "a").await;
    let mut points = vec![subject.head.point()];
    for item in numbered(0..RETENTION + 2) {
        subject.commit(&store, [put(item)]).await.unwrap();
        points.push(subject.head.point());
        for &start in &points {
            let found = store.changes(&subject.head, start.revision, PageSize::POINT_ONLY);
            let is_held = start.revision + 1 >= subject.head.oldest;
            let changes = Vec::new();
            assert_eq!(
                found.await,
                Ok(is_held.then_some(Excerpt { start, changes }))
            );
        }
    }
    let excerpt = store.changes(&subject.head, 2, WHOLE_LOG).await.unwrap();
    let reached = excerpt.unwrap().changes.into_iter().map(|(point, _)| point);
    assert_eq!(Vec::from_iter(reached), points[3..]);
}

pub async fn a_removed_name_starts_afresh(place: Place) {
    let store = place.open().await;
    let mut old = Subject::with_limits(&store, "a", limits(0..1)).await;
    old.commit(&store, [put(item("x", 1, 1))]).await.unwrap();
    store.remove("a", &|_| false, None).await.unwrap();
    let mut watch = store.watch("a");
    old.remove(&store).await;
    watch.changed().await;
    assert_eq!(store.head("a").await, Ok(None));

    let new = Subject::create(&store, "a").await;
    assert_ne!(new.head.id, old.head.id);
    new.assert_stored(&store).await;
    // Its rows may still be there, but only as what they were.
    let log = old.changes(&store, 0, WHOLE_LOG).await;
    assert!(log.is_none_or(|log| log == "1"));
    assert_eq!(old.commit(&store, [delete("x")]).await, Err(Error::Stale));
}

pub async fn limits_are_read_as_declared(place: Place) {
    let store = place.open().await;
    for (name, count) in [("few", 3), ("many", 15_000)] {
        let mut subject = Subject::with_limits(&store, name, limits(0..count)).await;
        subject.assert_stored(&store).await;
        let writes = [
            subject.set_limits(1..count + 1, Some(7)),
            subject.set_limits(0..2, None),
        ];
        subject.commit(&store, writes).await.unwrap();
        assert_eq!(subject.knapsack.limits().count() as u64, count - 1);
        subject.assert_stored(&store).await;
    }
}

pub async fn knapsacks_fall_due_in_order(place: Place) {
    let store = place.open().await;
    let at = |millis| UNIX_EPOCH + Duration::from_millis(millis);
    let expiring = |time| [put(item("x", 1, 1).with_expires_at(time))];
    let due = async |by, most| {
        let heads = store.due(at(by), most).await.unwrap();
        String::from_iter(heads.into_iter().map(|head| head.name))
    };
    let mut subjects = Vec::new();
    for (name, time) in [
        ("a", Some(30)),
        ("b", None),
        ("c", Some(10)),
        ("d", Some(20)),
    ] {
        let mut subject = Subject::create(&store, name).await;
        let write = expiring(time.map(at));
        subject.commit(&store, write).await.unwrap();
        subjects.push(subject);
    }
    assert_eq!(due(9, 9).await, "");
    assert_eq!(due(20, 9).await, "cd");
    assert_eq!(due(99, 1).await, "c");

    let renewal = expiring(Some(at(40)));
    subjects[2].commit(&store, renewal).await.unwrap();
    subjects[3].remove(&store).await;
    store.set_time(at(5));
    assert_eq!(due(99, 9).await, "ac");
    assert_eq!(store.now(), at(5));
}
