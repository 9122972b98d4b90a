//! The admin port.

use std::{
    io::{Read, Write},
    net::TcpStream,
};

use super::{Node, until};

impl Node {
    /// The status and the body of a GET.
    pub fn http(&self, path: &str) -> (u16, String) {
        let mut socket = TcpStream::connect(&self.admin).unwrap();
        socket.write_all(format!("GET {path} HTTP/1.0\r\n\r\n").as_bytes()).unwrap();
        let mut response = String::new();
        socket.read_to_string(&mut response).unwrap();
        let (head, body) = response.split_once("\r\n\r\n").unwrap();
        (head.split(' ').nth(1).unwrap().parse().unwrap(), body.to_owned())
    }

    /// A series, named without the prefix. One with labels is 0 until it first counts.
    pub fn metric(&self, series: &str) -> u64 {
        let (_, text) = self.http("/metrics");
        let start = format!("spanquote_{series} ");
        match text.lines().find_map(|line| line.strip_prefix(&start)) {
            Some(value) => value.parse().unwrap(),
            None if series.contains('{') => 0,
            None => panic!("there is no {series} in:\n{text}"),
        }
    }

    pub fn calls(&self, method: &str, code: &str) -> u64 {
        self.metric(&format!(r#"calls_total{{method="{method}",code="{code}"}}"#))
    }

    pub async fn until_metric(&self, series: &str, value: u64) {
        until(&format!("{series} is {value}"), async || self.metric(series) == value).await;
    }

    /// Waits until no call holds a slot or memory. The memory store would hold some for ever.
    pub async fn until_at_rest(&self) {
        self.until_metric("open_streams", 0).await;
        let only_tables =
            async || self.metric("memory_reserved_bytes") == self.metric("cache_bytes");
        until("only cached tables hold memory", only_tables).await;
    }
}
