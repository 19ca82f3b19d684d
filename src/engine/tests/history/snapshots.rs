//! A saved knapsack loads whole, and a damaged one not at all.

use std::time::{Duration, UNIX_EPOCH};

use rand::RngExt;

use super::assert_no_trace;
use crate::engine::tests::workload::{Workload, amount, item, live, seeds, selected};
use crate::{
    Amount, ItemId, Knapsack, Measure, Operation, Policy, Quantity, Settings, SettingsPatch,
    Snapshot, SnapshotError, Write,
};

/// [`sample`], as version 1 saved it. Every later release must load it.
const VERSION_1: &[u8] = include_bytes!("version-1.snapshot");
/// [`second_sample`], as version 2 saved it.
const VERSION_2: &[u8] = include_bytes!("version-2.snapshot");

fn id(text: impl ToString) -> ItemId {
    text.to_string().parse().unwrap()
}

/// It has every field that version 1 holds.
fn sample() -> Knapsack {
    let settings = Settings::new(amount("100.5"))
        .with_policy(Policy::Sticky)
        .with_epsilon(amount("0.01"))
        .with_seed(7)
        .with_fill(true);
    let mut knapsack = Knapsack::new(settings).unwrap();
    let limits = [
        (id("site/*"), Some(1.into())),
        (id("south"), Some(80.into())),
    ];
    knapsack.set_limits(limits).unwrap();
    knapsack
        .set_minimums([(id("south"), Some(20.into()))])
        .unwrap();
    let on_site = || [(id("site/1"), Amount::ONE)];
    let moment = Duration::new(1_900_000_000, 1);
    let items = [
        item("hall", 40, 1000)
            .with_uses(on_site())
            .with_eviction_cost(5.into()),
        item("barn", 30, 300)
            .with_uses(on_site())
            .with_meta("{\"é\":1}"),
        item("road", 25, 10).with_uses([(id("south"), 25.into())]),
        item("school", 20, 500).with_requires([id("road")]),
        item("sign", 1, 0)
            .with_pinned(true)
            .with_expires_at(Some(UNIX_EPOCH + moment)),
        item("tower", 200, 9).with_expires_at(Some(UNIX_EPOCH - moment)),
    ];
    knapsack.batch(items.map(Operation::Put)).unwrap();
    knapsack
}

/// It has every field that version 2 adds.
fn second_sample() -> Knapsack {
    let mut knapsack = sample();
    let hours = Measure::of(Quantity::Sum("é".into()));
    let measures = [
        ("cost", Measure::of(Quantity::Weight)),
        ("count", Measure::of(Quantity::Count)),
        ("site/*", hours.by("site").with_split(true)),
        ("votes", Measure::of(Quantity::Value)),
    ];
    let patch = SettingsPatch {
        max_evictions: Some(Some(2)),
        preempt_ratio: Some(Some(amount("1000.5"))),
        measures: Vec::from(measures.map(|(name, measure)| (id(name), Some(measure)))),
        sheet: Some(Some("{\"header\":[]}".into())),
        ..SettingsPatch::default()
    };
    knapsack.apply(patch.into()).unwrap();
    let mill = item("mill", 1, 999).with_meta("{\"é\":1,\"site\":\"2;3\"}");
    knapsack.put(mill.with_excluded(true)).unwrap();
    knapsack
}

fn load(bytes: &[u8]) -> Result<Knapsack, SnapshotError> {
    let (knapsack, _) = Knapsack::from_snapshot(&Snapshot::from_bytes(bytes))?;
    Ok(knapsack)
}

fn reloaded(knapsack: &Knapsack) -> Knapsack {
    let (loaded, correction) = Knapsack::from_snapshot(&knapsack.snapshot()).unwrap();
    assert_eq!(correction.recourse(), 0);
    loaded
}

/// The bytes with a checksum that matches them.
fn resealed(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.truncate(bytes.len() - 4);
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

#[test]
fn a_loaded_knapsack_goes_on_as_the_original() {
    for seed in seeds(18) {
        assert_no_trace(seed, |twin, _| *twin = reloaded(twin));
    }
}

#[test]
fn it_does_so_with_limits_minimums_and_requirements() {
    for seed in seeds(21) {
        let mut workload = Workload::new(seed, 16).with_costs();
        let mut original = Knapsack::new(workload.settings(Policy::Sticky)).unwrap();
        original
            .set_limits([(id("team/*"), Some(3.into()))])
            .unwrap();
        if seed % 3 > 0 {
            original
                .set_minimums([(id("team/*"), Some(1.into()))])
                .unwrap();
        }
        for _ in 0..40 {
            let mut write = workload.write(&original, &[Policy::Sticky]);
            let team = id(format!("team/{}", workload.rng.random_range(0..3)));
            let mut member = workload.item().with_uses([(team, Amount::ONE)]);
            if seed % 2 == 1 && workload.rng.random_ratio(1, 3) {
                member = member.with_requires([workload.item().id]);
            }
            if let Write::Batch(operations) = &mut write {
                operations.push(Operation::Put(member));
            }
            if workload.rng.random_ratio(1, 10) {
                write = Write::Optimize;
            }
            let mut twin = reloaded(&original);
            let step = |knapsack: &mut Knapsack| {
                let receipt = knapsack.apply(write.clone());
                receipt.map(|receipt| receipt.into_transition())
            };
            assert_eq!(step(&mut twin), step(&mut original));
            assert!(twin.snapshot() == original.snapshot());
        }
    }
}

#[test]
fn every_version_loads_whole() {
    for (bytes, sample) in [(VERSION_1, sample()), (VERSION_2, second_sample())] {
        let loaded = load(bytes).unwrap();
        assert_eq!(loaded.settings(), sample.settings());
        assert_eq!(loaded.layout(), sample.layout());
        assert_eq!(live(&loaded), live(&sample));
        assert!(loaded.limits().eq(sample.limits()) && loaded.minimums().eq(sample.minimums()));
        assert_eq!(
            Vec::from_iter(selected(&loaded)),
            ["hall", "road", "school", "sign"]
        );
    }
    assert_eq!(load(VERSION_2).unwrap().snapshot().as_bytes(), VERSION_2);
}

#[test]
fn it_passes_through_formats_with_bytes_and_without() {
    let snapshot = sample().snapshot();
    let binary = postcard::to_stdvec(&snapshot).unwrap();
    assert_eq!(postcard::from_bytes::<Snapshot>(&binary).unwrap(), snapshot);
    let json = serde_json::to_string(&snapshot).unwrap();
    assert_eq!(serde_json::from_str::<Snapshot>(&json).unwrap(), snapshot);
}

#[test]
fn any_cut_and_any_flipped_bit_is_refused() {
    for length in 0..VERSION_2.len() {
        assert!(load(&VERSION_2[..length]).is_err(), "cut at {length}");
    }
    for bit in 0..VERSION_2.len() * 8 {
        let mut bytes = VERSION_2.to_vec();
        bytes[bit / 8] ^= 1 << (bit % 8);
        assert!(load(&bytes).is_err(), "bit {bit}");
    }
    assert_eq!(
        load(b"id,weight,value").unwrap_err(),
        SnapshotError::NotASnapshot
    );
}

#[test]
fn a_later_version_is_named() {
    let mut bytes = VERSION_2.to_vec();
    bytes["steadypack".len()] = 3;
    assert_eq!(
        load(&resealed(bytes)).unwrap_err().to_string(),
        "the snapshot has version 3, and this release reads up to 2; upgrade steadypack"
    );
}

#[test]
fn damage_under_a_good_checksum_is_refused_or_leaves_a_sound_knapsack() {
    let mut causes = String::new();
    for position in 0..VERSION_2.len() - 4 {
        for byte in [0, 1, 0x7f, 0xff, VERSION_2[position] ^ 0x40] {
            let mut bytes = VERSION_2.to_vec();
            bytes[position] = byte;
            match load(&resealed(bytes)) {
                Err(error) => causes += &error.to_string(),
                Ok(mut knapsack) => {
                    knapsack.put(item("new", 50, 900)).unwrap();
                    let mut usages = knapsack.usage_after(None);
                    assert!(usages.all(|usage| usage.used <= usage.limit));
                }
            }
        }
    }
    for cause in [
        "over the capacity",
        "over the bound",
        "pinned",
        "control",
        "epsilon",
    ] {
        assert!(causes.contains(cause), "{cause}");
    }
}
