//! Laying a file over the live items.

use std::time::SystemTime;

use super::*;
use crate::{Amount, LimitName};

fn limit(name: &str, amount: u64) -> (LimitName, Amount) {
    (name.parse().unwrap(), amount.into())
}

fn limits(names: &[&str]) -> SettingsPatch {
    let limits = names
        .iter()
        .map(|name| (name.parse().unwrap(), Some(9.into())));
    SettingsPatch {
        limits: limits.collect(),
        ..SettingsPatch::default()
    }
}

async fn import(service: &Service, import: Import, dry_run: bool) -> Result<Imported> {
    let terms = Terms {
        dry_run,
        ..Terms::default()
    };
    let command = Command::Import(Box::new(import));
    Ok(service
        .write(&name("a"), command, terms)
        .await?
        .imported
        .unwrap())
}

#[tokio::test(flavor = "multi_thread")]
async fn an_item_keeps_what_the_file_does_not_speak_of() {
    let service = open(Location::Memory).await;
    let rich = (item("x").with_pinned(true))
        .with_uses([limit("cpu", 1), limit("ward/north", 2)])
        .with_eviction_cost(3.into())
        .with_expires_at(Some(SystemTime::UNIX_EPOCH));
    let first = Import {
        items: vec![rich.clone()],
        settings: limits(&["cpu", "ward/*"]),
        ..Import::default()
    };
    import(&service, first, false).await.unwrap();

    let keep_all = Keep {
        pinned: true,
        uses: true,
        stated_uses: vec!["ward/*".parse().unwrap()],
        requires: true,
        eviction_cost: true,
        expiry: true,
        ..Keep::default()
    };
    let moved = item("x").with_uses([limit("ward/south", 2)]);
    for (keep, expected) in [
        (
            keep_all,
            rich.with_uses([limit("cpu", 1), limit("ward/south", 2)]),
        ),
        (Keep::default(), moved.clone()),
    ] {
        let next = Import {
            items: vec![moved.clone()],
            keep,
            ..Import::default()
        };
        assert_eq!(import(&service, next, false).await.unwrap().changed, 1);
        let read = |_: &Head, it: &Knapsack| it.get("x").unwrap().0.clone();
        assert_eq!(service.read(&name("a"), read).await, Ok(expected));
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn items_and_settings_are_previewed_made_or_refused_as_one() {
    let service = open(Location::Memory).await;
    for id in ["same", "edited", "dropped", "spared"] {
        write(&service, "a", put(id)).await.unwrap();
    }
    let file = |declared| Import {
        items: vec![
            item("same"),
            item("edited").with_meta("1"),
            item("new").with_uses([limit("cpu", 1)]),
        ],
        replace: true,
        spared: vec!["spared".parse().unwrap()],
        settings: SettingsPatch {
            capacity: Some(7.into()),
            ..limits(&[declared])
        },
        ..Import::default()
    };
    let before = service.head(&name("a")).await;
    assert!(import(&service, file("gpu"), false).await.is_err());
    let preview = import(&service, file("cpu"), true)
        .await
        .unwrap()
        .ids
        .unwrap();
    assert_eq!(
        [preview.added, preview.changed, preview.deleted],
        [["new"], ["edited"], ["dropped"]]
    );
    assert_eq!(service.head(&name("a")).await, before);

    let made = import(&service, file("cpu"), false).await.unwrap();
    assert_eq!(
        [made.added, made.changed, made.unchanged, made.deleted],
        [1; 4]
    );
    let Description { head, declared } = service.describe(&name("a")).await.unwrap();
    let limits = declared.limits;
    assert_eq!(
        (head.revision, head.settings.capacity, limits),
        (5, 7.into(), vec![limit("cpu", 9)])
    );
    assert_eq!(
        ids(&service, "a").await.unwrap(),
        ["edited", "new", "same", "spared"]
    );
}
