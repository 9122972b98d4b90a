//! Runs the three stages of a stream side by side, and keeps its items in order.
//!
//! ```text
//!            ┌─> convert ─┐
//! produce ───┤            ├──> consume
//!            └─> convert ─┘
//! ```
//!
//! The converters are given items in turn and are asked for their results in the same turn, so
//! nothing needs to be sorted. Each channel holds one item, which bounds the memory.

use std::{
    panic,
    sync::mpsc,
    thread::{self, Scope, ScopedJoinHandle},
};

use super::error::JobError;

const CONVERTERS: usize = 2;

/// Takes an item from the producer. It fails once the consumer has stopped.
pub(super) type Emit<'a, T> = dyn FnMut(T) -> Result<(), JobError> + 'a;

/// Converts each item that `produce` emits, and hands the results to `consume` on this thread.
///
/// If `produce` fails, the items before its error are still consumed.
pub(super) fn run_stages<T: Send, U: Send>(
    produce: impl FnOnce(&mut Emit<'_, T>) -> Result<(), JobError> + Send,
    convert: impl Fn(T) -> U + Sync,
    mut consume: impl FnMut(U) -> Result<(), JobError>,
) -> Result<(), JobError> {
    let convert = &convert;
    thread::scope(|scope| {
        let mut inputs = Vec::new();
        let mut outputs = Vec::new();
        for _ in 0..CONVERTERS {
            let (input, items) = mpsc::sync_channel(1);
            let (results, output) = mpsc::sync_channel(1);
            spawn(scope, move || items.iter().try_for_each(|item| results.send(convert(item))))?;
            inputs.push(input);
            outputs.push(output);
        }

        let producer = spawn(scope, move || {
            let mut turn = 0;
            produce(&mut |item| {
                let sent = inputs[turn].send(item);
                turn = (turn + 1) % inputs.len();
                sent.map_err(|_| JobError::ended())
            })
        })?;

        for output in outputs.iter().cycle() {
            let Ok(result) = output.recv() else { break };
            consume(result)?;
        }
        // If a converter has panicked, this keeps the other threads from waiting for us.
        drop(outputs);
        producer.join().unwrap_or_else(|cause| panic::resume_unwind(cause))
    })
}

fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Result<ScopedJoinHandle<'scope, T>, JobError> {
    thread::Builder::new().spawn_scoped(scope, work).map_err(JobError::no_thread)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn failure(message: &str) -> JobError {
        JobError::BadInput(message.to_owned())
    }

    #[test]
    fn all_items_before_the_producers_error_are_consumed_in_order() {
        let mut consumed = Vec::new();
        let produce = |emit: &mut Emit<'_, u32>| {
            (0..1001).try_for_each(emit)?;
            Err(failure("cut short"))
        };
        let consume = |result| {
            consumed.push(result);
            Ok(())
        };
        let error = run_stages(produce, |item| item * 2, consume).unwrap_err();
        assert_eq!(error.to_string(), "cut short");
        assert!(consumed.into_iter().eq((0..1001).map(|item| item * 2)));
    }

    #[test]
    fn the_consumers_error_stops_an_endless_producer() {
        let produce = |emit: &mut Emit<'_, u64>| (0..).try_for_each(emit);
        let error = run_stages(produce, |item| item, |_| Err(failure("disk full"))).unwrap_err();
        assert_eq!(error.to_string(), "disk full");
    }
}
