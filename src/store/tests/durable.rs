//! What both databases do.

use std::time::{Duration, UNIX_EPOCH};

use super::subject::*;
use crate::{Amount, Item, Operation, Policy, Settings, Write};

const ODD: &str = "'; DROP TABLE items; -- \"\\ é, 🎒";

pub async fn everything_comes_back_exactly(place: Place) {
    let store = place.open().await;
    let settings = Settings::new("10.000000000001".parse().unwrap())
        .with_policy(Policy::Sticky)
        .with_seed(Settings::MAX_SEED)
        .with_fill(true)
        .with_max_evictions(Some(usize::MAX))
        .with_preempt_ratio(Some(Amount::MAX));
    let priceless = |id: &str| Item::new(id.parse().unwrap(), Amount::from_units(1), Amount::MAX);
    let time = UNIX_EPOCH + Duration::from_millis(4_000_000_000_001);
    let meta = "{\"n\":1.50,\r\n\"nul\":\"\\u0000\",\"half\":\"\\ud800\"}";
    let first = [put(item("gone", 1, 1)), put(item("evicted", 9, 1))];
    let then = [
        put(item(ODD, 2, 0).with_pinned(true)),
        put(item("007", 3, 4).with_meta(meta)),
        put(item("\\.", 3, 4).with_expires_at(Some(time))),
        delete("gone"),
        put(priceless("1e3").with_eviction_cost(Amount::from_units(1))),
        put(priceless("null")),
        put(item("excluded", 1, 1).with_excluded(true)),
        measuring(ODD),
        Write::Configure(settings),
    ];
    // The rows of a large commit take another way in.
    let mut subjects = Vec::new();
    for (name, padding) in [("small", 0..1), ("medium", 0..150), ("large", 0..2000)] {
        let mut subject = Subject::create(&store, name).await;
        subject.commit(&store, first.clone()).await.unwrap();
        subject.head.stats.uncertified = 3;
        let writes = then.iter().cloned().chain([bulky(padding)]);
        subject.commit(&store, writes).await.unwrap();
        assert!(subject.head.summary.value > Amount::MAX);
        subjects.push(subject);
    }
    store.close().await;
    drop(store);
    let store = place.open().await;
    for subject in subjects {
        subject.assert_stored(&store).await;
    }
}

pub async fn limits_and_prices_come_back(place: Place) {
    let store = place.open().await;
    let limit = |name: &str, amount: u64| (name.parse().unwrap(), amount.into());
    let declared = vec![limit(ODD, 9), limit("site/*", 1)];
    let mut subject = Subject::with_limits(&store, "a", declared).await;
    let mut was_priced = false;
    for number in 0..12 {
        let uses = [limit(ODD, 2), limit(&format!("site/{}", number % 3), 1)];
        let entry = item(&number.to_string(), 1, 10 + number * 7 % 11).with_uses(uses);
        subject.commit(&store, [put(entry)]).await.unwrap();
        subject.assert_stored(&store).await;
        let mut sites = subject.knapsack.usage_after(Some("site"));
        was_priced |= sites.any(|site| site.price > 0.0);
    }
    assert!(was_priced);
    let deletes = (0..12).map(|number| delete(&number.to_string()));
    subject.commit(&store, deletes).await.unwrap();
    subject.assert_stored(&store).await;
}

pub async fn a_commit_of_many_pages_is_whole(place: Place) {
    let store = place.open().await;
    let mut subject = Subject::create(&store, "a").await;
    subject.commit(&store, [bulky(0..5000)]).await.unwrap();
    let deletes = numbered(0..2500).map(|item| Operation::Delete(item.id));
    let shift = [
        Write::Batch(deletes.collect()),
        bulky(5000..9000),
        put(item("item-3000", 1, 1)),
        delete("item-8000"),
    ];
    subject.commit(&store, shift).await.unwrap();
    subject.commit(&store, [delete("item-8999")]).await.unwrap();
    subject.assert_stored(&store).await;
}
