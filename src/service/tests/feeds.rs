//! What readers of the log hold in memory.

use super::*;

#[tokio::test(flavor = "multi_thread")]
async fn readers_share_a_large_change_and_the_last_one_frees_it() {
    let folder = tempfile::tempdir().unwrap();
    let service = open(Location::Sqlite(folder.path().join("db"))).await;
    let mut feed = service.clone().follow(name("a"), None).await.unwrap();
    let puts = (0..100).map(|id| Edit::Put(item(&format!("{id:x>250}"))).into());
    write(&service, "a", Command::Batch(puts.collect()))
        .await
        .unwrap();

    let live = feed.next().await.unwrap().unwrap();
    let polled = service.changes(&name("a"), None, 1).await.unwrap();
    assert!(Arc::ptr_eq(&live.changes[0], &polled.changes[0]));

    let text = Arc::downgrade(&live.changes[0].json);
    drop((live, polled));
    assert!(text.upgrade().is_none());
}
