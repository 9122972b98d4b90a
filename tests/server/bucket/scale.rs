//! How many requests `show` and a listing make in a bucket with many instances.

use std::process::Output;

use super::stand_in::{Bucket, Fault, KEYS_PER_PAGE};
use crate::{
    harness::{Node, sample},
    stored_bytes::{stored_name, stored_single_town},
    support::{SAMPLE_ID, spanquote},
};

const PAGE_SIZE: usize = 100;

/// A bucket of `count` instances, of which every fourth has a name, and their sorted ids.
fn bucket_of(count: usize) -> (Bucket, Vec<String>) {
    let (bucket, mut ids) = (Bucket::default(), Vec::new());
    for number in 0..count {
        let (id, object) = stored_single_town(number as i32);
        let objects = &mut bucket.state().objects;
        objects.insert(id.replace("sha256:", "instances/"), object.into());
        if number % 4 == 0 {
            objects.insert(format!("names/town-{number}"), stored_name(&id).into());
        }
        ids.push(id);
    }
    ids.sort();
    (bucket, ids)
}

/// Asks the nodes for a page each in turn, and returns all ids and the number of names.
async fn list_all(nodes: &[&Node]) -> (Vec<String>, usize) {
    let (mut ids, mut name_count, mut token) = (Vec::new(), 0, String::new());
    for node in nodes.iter().cycle() {
        let page = node.page(PAGE_SIZE as i32, &token).await.unwrap();
        for listed in page.instances {
            assert_eq!(listed.problem, "");
            ids.push(listed.instance.unwrap().id);
            name_count += listed.names.len();
        }
        token = page.next_page_token;
        if token.is_empty() {
            break;
        }
    }
    (ids, name_count)
}

async fn show(node: &Node, instance: &str) -> Output {
    let mut command = spanquote();
    command.args(["show", instance, "--server", &node.address]);
    let output = tokio::task::spawn_blocking(move || command.output()).await.unwrap().unwrap();
    assert!(output.status.success(), "{output:?}");
    output
}

#[tokio::test(flavor = "multi_thread")]
async fn ten_times_the_instances_cost_show_no_more_reads_and_a_listing_ten_times_the_requests() {
    let mut listing_requests = Vec::new();
    for count in [200, 2000] {
        let (bucket, ids) = bucket_of(count);
        let node = bucket.serve(&[]).await;

        bucket.forget_requests();
        assert!(list_all(&[&node]).await == (ids, count / 4));
        assert_eq!(bucket.count("LIST instances/"), count.div_ceil(KEYS_PER_PAGE));
        assert_eq!(bucket.count("LIST names/"), 1);
        listing_requests.push(bucket.count(""));
        println!("{count} instances: a listing makes {} requests", bucket.count(""));

        bucket.forget_requests();
        let shown = show(&node, "town-8").await;
        assert!(String::from_utf8(shown.stdout).unwrap().contains("town-8"));
        assert_eq!(bucket.count("GET instances/"), 1);
        assert_eq!(bucket.count("LIST instances/"), 0);
        assert_eq!(bucket.count("GET names/"), 1);
        println!("{count} instances: show then makes {} requests", bucket.count(""));
    }
    assert!(listing_requests[1] <= 10 * listing_requests[0], "{listing_requests:?}");
}

#[tokio::test(flavor = "multi_thread")]
async fn a_listing_that_moves_between_replicas_lists_the_bucket_once_on_each() {
    let (bucket, ids) = bucket_of(6 * PAGE_SIZE);
    let (first, second) = (bucket.serve(&[]).await, bucket.serve(&[]).await);
    assert!(list_all(&[&first, &second]).await.0 == ids);
    assert_eq!(bucket.count("LIST instances/"), 2);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_later_page_shows_what_was_loaded_before_its_listing_began() {
    let (bucket, ids) = bucket_of(3);
    let (first, second) = (bucket.serve(&[]).await, bucket.serve(&[]).await);
    // This listing is abandoned, and leaves the second replica with a scan that is about to age.
    second.page(1, "").await.unwrap();
    bucket.state().objects.insert("names/new".into(), stored_name(&ids[2]).into());

    // A released server's token is the last id of its page.
    let ours = first.page(1, "").await.unwrap().next_page_token;
    for token in [ours.as_str(), ids[0].trim_start_matches("sha256:")] {
        let rest = second.page(2, token).await.unwrap().instances;
        assert_eq!(rest.len(), 2);
        assert!(rest[1].names.contains(&"new".into()), "{rest:?}");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn show_describes_a_cached_id_during_an_outage_and_warns_that_its_names_are_missing() {
    let bucket = Bucket::default();
    let node = bucket.serve(&[]).await;
    node.load(sample("north")).await.unwrap();
    bucket.fail(|_| Some(Fault::Refuse(403, "AccessDenied")));

    let shown = show(&node, SAMPLE_ID).await;
    assert!(String::from_utf8(shown.stdout).unwrap().contains(SAMPLE_ID));
    let warning = String::from_utf8(shown.stderr).unwrap();
    assert!(warning.contains("names") && warning.contains("AccessDenied"), "{warning}");
}
