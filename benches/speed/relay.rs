//! A slow link on loopback: a relay that holds every byte back, and limits nothing else.

use std::{
    io::{Read, Write},
    net::{Shutdown, SocketAddr, TcpListener, TcpStream},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
        mpsc,
    },
    thread,
    time::{Duration, Instant},
};

const READ_BYTES: usize = 256 << 10;

/// It takes no more connections once it is dropped.
pub struct Relay {
    address: SocketAddr,
    stopped: Arc<AtomicBool>,
}

impl Relay {
    pub fn start(server: &str, round_trip: Duration) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let relay = Self { address: listener.local_addr().unwrap(), stopped: Arc::default() };
        let server = server.to_owned();
        let stopped = relay.stopped.clone();
        thread::spawn(move || {
            for client in listener.incoming().map(Result::unwrap) {
                if stopped.load(Ordering::Relaxed) {
                    break;
                }
                // TCP's own handshake takes a round trip on a real link.
                thread::sleep(round_trip);
                let server = TcpStream::connect(&server).unwrap();
                forward(&client, &server, round_trip / 2);
                forward(&server, &client, round_trip / 2);
            }
        });
        relay
    }

    pub fn url(&self) -> String {
        format!("http://{}", self.address)
    }
}

impl Drop for Relay {
    fn drop(&mut self) {
        self.stopped.store(true, Ordering::Relaxed);
        // This wakes the thread that accepts.
        _ = TcpStream::connect(self.address);
    }
}

/// Carries one direction, on two threads that end with it.
fn forward(from: &TcpStream, to: &TcpStream, delay: Duration) {
    let mut from = from.try_clone().unwrap();
    let mut to = to.try_clone().unwrap();
    to.set_nodelay(true).unwrap();
    let (sender, under_way) = mpsc::channel();
    thread::spawn(move || {
        let mut buffer = vec![0; READ_BYTES];
        while let Ok(length @ 1..) = from.read(&mut buffer) {
            if sender.send((Instant::now() + delay, buffer[..length].to_vec())).is_err() {
                break;
            }
        }
    });
    thread::spawn(move || {
        for (due, bytes) in under_way {
            thread::sleep(due.saturating_duration_since(Instant::now()));
            if to.write_all(&bytes).is_err() {
                break;
            }
        }
        _ = to.shutdown(Shutdown::Write);
    });
}
