//! What a killed server, or a store that takes no writes, leaves behind.

use std::{
    collections::HashMap,
    fs::{self, File},
    time::{Duration, SystemTime},
};

use futures_util::future::join_all;
use rand::{Rng, SeedableRng, rngs::StdRng};
use rustix::process::Signal;
use tokio::{
    sync::Semaphore,
    task::yield_now,
    time::{sleep, timeout},
};
use tonic::Code;

use crate::{
    harness::{Line, Node, Store, refused, sample},
    support::{PATIENCE, SAMPLE_ID},
};

/// What one client has been told.
#[derive(Default)]
struct Ledger {
    /// Loads under names of their own.
    kept: HashMap<String, Line>,
    /// What its moving name may stand for: the last acknowledged line, or one tried since.
    moving: Vec<Line>,
    tried: i32,
}

impl Ledger {
    /// Loads and replaces by turns, until the server dies. Each client has its own number of towns.
    async fn load_until_killed(&mut self, node: &Node, towns: i32, acknowledged: &Semaphore) {
        loop {
            self.tried += 1;
            let line = Line { towns, gap: self.tried };
            if self.tried % 2 == 0 {
                let name = format!("kept-{towns}-{}", self.tried);
                let Ok(_) = node.load(line.named(&name)).await else { return };
                self.kept.insert(name, line);
            } else {
                self.moving.push(line);
                let Ok(_) = node.load(line.replacing(&format!("moving-{towns}"))).await else {
                    return;
                };
                self.moving = vec![line];
            }
            acknowledged.add_permits(1);
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn after_many_kills_every_acknowledged_load_is_there_and_none_is_half() {
    let (store, mut rng) = (Store::new(), StdRng::seed_from_u64(3));
    let mut clients = [3, 40, 700].map(|towns| (towns, Ledger::default()));
    let mut node = store.serve(&[]);
    for (towns, ledger) in &mut clients {
        ledger.moving.push(Line { towns: *towns, gap: 100_000 });
        node.load(ledger.moving[0].named(&format!("moving-{towns}"))).await.unwrap();
    }

    for _ in 0..12 {
        let acknowledged = Semaphore::new(0);
        let loads = clients
            .iter_mut()
            .map(|(towns, ledger)| ledger.load_until_killed(&node, *towns, &acknowledged));
        let kill = async {
            acknowledged.acquire_many(rng.random_range(2..8)).await.unwrap().forget();
            // This only moves the kill to another point of the next writes.
            sleep(Duration::from_micros(rng.random_range(0..5000))).await;
            node.signal(Signal::KILL);
        };
        tokio::select! {
            biased;
            () = async { kill.await; std::future::pending().await } => {}
            _ = join_all(loads) => assert!(!node.log().contains("call failed"), "{}", node.log()),
        }
        node.wait();

        node = store.serve(&[]);
        for (towns, ledger) in &clients {
            let length = node.length(&format!("moving-{towns}")).await.unwrap();
            assert!(ledger.moving.iter().any(|line| line.length() == length));
        }
    }

    let kept: Vec<_> = clients.iter().flat_map(|(_, ledger)| &ledger.kept).collect();
    assert!(!kept.is_empty());
    for (name, line) in kept {
        assert_eq!(node.length(name).await.unwrap(), line.length());
    }
    // Whatever else got into the store is whole too: loading what it quotes gives its own id.
    for (id, _) in node.list().await {
        let towns = node.get(&id).await.unwrap().town_count;
        let gap = node.length(&id).await.unwrap() as i32 / (towns - 1);
        assert_eq!(node.load(Line { towns, gap }.named("")).await.unwrap(), id);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_kill_in_the_middle_of_a_large_write_leaves_no_half_of_it() {
    let (store, towns) = (Store::new(), 200_000);
    for gap in 1..=2 {
        let (mut node, line, before) = (store.serve(&[]), Line { towns, gap }, store.files());
        let kill = async {
            // A timer is too coarse to catch the file while it grows.
            while store.files() == before {
                yield_now().await;
            }
            node.signal(Signal::KILL);
        };
        let load = node.load(line.replacing("large"));
        _ = timeout(PATIENCE, async { tokio::join!(kill, load) }).await.expect("a file appears");
        node.wait();

        let node = store.serve(&[]);
        for (id, _) in node.list().await {
            assert_eq!(node.get(&id).await.unwrap().town_count, towns);
        }
        node.load(line.replacing("large")).await.unwrap();
        assert_eq!(node.length("large").await.unwrap(), line.length());
    }
}

#[cfg(target_os = "linux")]
#[tokio::test(flavor = "multi_thread")]
async fn a_write_that_runs_out_of_room_fails_its_load_and_harms_nothing() {
    use rustix::process::Resource::Fsize;

    let (store, line) = (Store::new(), Line { towns: 1000, gap: 2 });
    let node = store.serve(&[]);
    node.load(sample("north")).await.unwrap();
    let before = store.files();

    node.limit(Fsize, Some(4096));
    refused(node.load(line.replacing("north")).await, Code::ResourceExhausted, "the store is full");
    assert_eq!(store.files(), before);
    assert_eq!(node.total("north", (7, 4)).await.unwrap(), 28);

    node.limit(Fsize, None);
    node.load(line.replacing("north")).await.unwrap();
    assert_eq!(node.length("north").await.unwrap(), line.length());
}

#[tokio::test(flavor = "multi_thread")]
async fn a_store_that_refuses_writes_fails_the_load_whatever_the_cache_holds() {
    let store = Store::new();
    let node = store.serve(&[]);
    node.load(sample("")).await.unwrap();

    // Permissions would not stop root, but nobody can write through a link to nowhere.
    let folder = store.root.join("instances");
    fs::remove_dir_all(&folder).unwrap();
    std::os::unix::fs::symlink("nowhere/at/all", &folder).unwrap();
    refused(node.load(sample("north")).await, Code::Unavailable, "the store is unavailable");
    refused(node.get("north").await, Code::NotFound, "no instance is named");

    fs::remove_file(&folder).unwrap();
    node.load(sample("north")).await.unwrap();
    assert_eq!(store.serve(&[]).total("north", (7, 4)).await.unwrap(), 28);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_load_that_finds_its_files_and_a_delete_both_sync_their_folders() {
    let store = Store::new();
    store.serve(&[]).load(sample("north")).await.unwrap();
    let node = store.serve(&[]);
    let done = |operation| {
        node.metric(&format!(r#"store_operations_total{{operation="{operation}",outcome="ok"}}"#))
    };
    node.load(sample("north")).await.unwrap();
    assert_eq!((done("put"), done("sync")), (0, 2));
    node.delete("north").await.unwrap();
    assert_eq!((done("delete"), done("sync")), (1, 3));
}

#[tokio::test(flavor = "multi_thread")]
async fn staging_files_are_never_served_and_are_removed_once_they_are_stale() {
    let store = Store::new();
    store.serve(&[]).load(sample("north")).await.unwrap();
    let stage = |file: String, age: u64| {
        let file = File::create(store.root.join(file)).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(age)).unwrap();
    };
    stage("names/south#1".into(), 0);
    let kept = store.files();
    stage(format!("instances/{}#1", "0".repeat(64)), 3600);
    // This one turns stale while the server runs.
    stage("names/north#2".into(), 15 * 60 - 2);

    let node = store.serve(&[]);
    assert_eq!(node.list().await, [(SAMPLE_ID.into(), vec!["north".into()])]);
    node.wait_for_nth_log("removed a staging file", 2);
    assert_eq!(store.files(), kept);
    node.load(sample("south")).await.unwrap();
}
