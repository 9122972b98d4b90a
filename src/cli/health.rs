//! `spanquote health`: a readiness check for an image that has no shell and no curl.

use std::{
    io::{self, Read, Write},
    net::{Ipv4Addr, Ipv6Addr, SocketAddr, TcpStream},
    time::Duration,
};

use anyhow::{Context, ensure};

const TIME_LIMIT: Duration = Duration::from_secs(3);

/// Exit with 0 if the server on this machine is ready
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  spanquote health --admin-listen 127.0.0.1:9090")]
pub(super) struct Args {
    /// The address that the server was given as --admin-listen
    #[arg(long, env = "SPANQUOTE_ADMIN_LISTEN", value_name = "ADDRESS")]
    admin_listen: SocketAddr,
}

pub(super) fn run(Args { admin_listen: mut address }: Args) -> anyhow::Result<()> {
    if address.ip().is_unspecified() {
        address.set_ip(if address.is_ipv4() {
            Ipv4Addr::LOCALHOST.into()
        } else {
            Ipv6Addr::LOCALHOST.into()
        });
    }
    // Kept as text, so that a broken socket is not taken for a closed standard output.
    let ready = is_ready(address).map_err(|error| anyhow::anyhow!("{error}"));
    ensure!(
        ready.with_context(|| format!("cannot reach http://{address}/readyz"))?,
        "the server at {address} is not ready"
    );
    Ok(())
}

fn is_ready(address: SocketAddr) -> io::Result<bool> {
    let mut socket = TcpStream::connect_timeout(&address, TIME_LIMIT)?;
    socket.set_read_timeout(Some(TIME_LIMIT))?;
    socket.write_all(b"GET /readyz HTTP/1.0\r\n\r\n")?;
    let mut status_line = [0; 12];
    socket.read_exact(&mut status_line)?;
    Ok(status_line.starts_with(b"HTTP/") && status_line.ends_with(b" 200"))
}
