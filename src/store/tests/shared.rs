//! What servers need of a database that they share.

use futures_util::future::join_all;

use super::subject::*;
use crate::store::*;
use crate::{Operation, Write};

pub async fn another_server_follows_the_steps(place: Place) {
    let (here, there) = tokio::join!(place.open(), place.open());
    let shared = there.shared().unwrap();
    let mut leader = Subject::with_limits(&here, "a", limits(0..1)).await;
    let mut follower = leader.clone();
    let writes = [
        put(item("x", 6, 2).with_uses(limits(0..1))),
        leader.set_limits(1..2, Some(6)),
        put(item("y", 3, 9).with_meta("[]").with_uses(limits(0..2))),
        delete("x"),
        measuring("hours"),
    ];
    leader.commit(&here, writes).await.unwrap();

    let stranger = |head: &Head| Head {
        stamp: head.stamp ^ 1,
        ..head.clone()
    };
    let (start, end) = (follower.head, leader.head.clone());
    assert_eq!(shared.steps(&stranger(&start), &end).await, Ok(None));
    assert_eq!(shared.steps(&start, &stranger(&end)).await, Ok(None));
    for step in shared.steps(&start, &end).await.unwrap().unwrap() {
        assert_eq!(follower.knapsack.follow(step).unwrap().recourse(), 0);
    }
    follower.head = end;
    follower.assert_stored(&there).await;

    let writes = numbered(0..RETENTION).map(put);
    leader.commit(&here, writes).await.unwrap();
    assert_eq!(shared.steps(&start, &leader.head).await, Ok(None));
}

pub async fn steps_are_bounded_by_bytes(place: Place) {
    let store = Store::open(place.location(), 99.try_into().unwrap());
    let store = store.await.unwrap();
    let mut subject = Subject::create(&store, "a").await;
    let meta = format!("{:?}", "x".repeat(1 << 20));
    let mut heads = vec![subject.head.clone()];
    for (round, mebibytes) in [7, 7, 7, 7, 7, 7, 7, 7, 7, 7, 9].into_iter().enumerate() {
        let items = numbered(0..mebibytes).map(|it| it.with_meta(format!("[{round},{meta}]")));
        let write = Write::Batch(items.map(Operation::Put).collect());
        subject.commit(&store, [write]).await.unwrap();
        heads.push(subject.head.clone());
    }
    for (from, to, are_given) in [(8, 10, true), (0, 10, false), (10, 11, false)] {
        let steps = store.shared().unwrap().steps(&heads[from], &heads[to]);
        assert_eq!(steps.await.unwrap().is_some(), are_given, "{from} to {to}");
    }
}

pub async fn long_turns_leave_room_for_brief_ones(place: Place) {
    let (here, there) = tokio::join!(place.open(), place.open());
    let mut small = Subject::create(&here, "small").await;
    let mut held = Vec::new();
    for name in ["a", "b", "c", "d"] {
        held.push(there.shared().unwrap().turn(name, Span::Long).await);
    }
    // Imports, and small writes that are stuck behind another server's imports.
    let shared = here.shared().unwrap();
    let crowd = (0..16).map(async |number| {
        let (name, span) = match number % 2 {
            0 => (format!("import-{number}"), Span::Long),
            _ => (["a", "b", "c", "d"][number / 4].to_owned(), Span::Brief),
        };
        let _turn = shared.turn(&name, span).await.unwrap();
        std::future::pending::<()>().await;
    });
    let small_work = async {
        small.commit(&here, [put(item("x", 1, 1))]).await.unwrap();
        drop(shared.turn("small", Span::Brief).await.unwrap());
        Subject::create(&here, "new").await.remove(&here).await;
    };
    tokio::select! {
        biased;
        _ = join_all(crowd) => unreachable!(),
        () = small_work => {}
    }
    assert_eq!(there.head("small").await, Ok(Some(small.head)));
}

pub async fn a_copy_keeps_limits_and_points(place: Place) {
    let file = Place::sqlite().await;
    let source = file.open().await;
    let mut subject = Subject::with_limits(&source, "a", limits(0..2)).await;
    subject.commit(&source, [measuring("hours")]).await.unwrap();
    for number in 0..RETENTION + 1 {
        let entry = item(&number.to_string(), 1, 1 + number).with_uses(limits(0..2));
        subject.commit(&source, [put(entry)]).await.unwrap();
    }
    let log = source.changes(&subject.head, 2, WHOLE_LOG).await.unwrap();
    source.close().await;
    drop(source);

    let copied = copy(file.location(), place.location(), |_| ());
    assert_eq!(copied.await, Ok(vec![subject.head.clone()]));
    let target = place.open().await;
    subject.assert_stored(&target).await;
    assert!(log.is_some());
    assert_eq!(target.changes(&subject.head, 2, WHOLE_LOG).await, Ok(log));
}
