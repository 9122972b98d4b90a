//! Other sites' pages must not reach the server through a browser.

use crate::{harness::WebServer, support::Server};

#[test]
fn a_request_from_another_origin_is_refused_and_changes_nothing() {
    let server = WebServer::start(&[]);
    let own = format!("http://{}", server.process.http);
    let others = ["https://other.example", "null", "http://127.0.0.1:1", &format!("{own}.example")];
    for origin in others {
        let reply = server.line_load().header("Origin", origin).send();
        assert_eq!(reply.header("access-control-allow-origin"), None);
        assert_eq!(reply.problem(403, "--http-allow-origin")["code"], "PERMISSION_DENIED");
    }
    server.get("/v1/instances/line").send().expect(404);
    server.line_load().header("Origin", own).send().expect(200);
}

#[test]
fn on_loopback_another_host_is_refused_even_if_the_origin_matches_it() {
    let server = WebServer::start(&[]);
    let status_for = |host: &str| {
        let call = server.get("/v1/instances").header("Sec-Fetch-Site", "same-origin");
        call.header("Host", host).header("Origin", format!("http://{host}")).send().status
    };
    for host in ["localhost:8080", "LOCALHOST", "127.0.0.1", "[::1]:8080", "tenders.localhost"] {
        assert_eq!(status_for(host), 200, "{host}");
    }
    for host in ["other.example", "localhost.example", "127.0.0.1.example", "192.0.2.1", "a b"] {
        assert_eq!(status_for(host), 403, "{host}");
    }
    server.get("/").header("Host", "other.example").send().problem(403, "--http-allow-host");
}

#[test]
fn behind_a_proxy_the_page_may_call_whether_or_not_the_proxy_passes_the_host_on() {
    let server = WebServer::start(&["--http-allow-host", "tenders.example,spare.example"]);
    let from_the_page = server.line_load().header("Origin", "https://tenders.example");
    from_the_page.clone().header("Host", "tenders.example").send().expect(200);
    from_the_page.clone().header("Sec-Fetch-Site", "same-origin").send().expect(200);

    server.get("/").header("Host", "other.example").send().problem(403, "--http-allow-host");
    from_the_page.clone().header("Host", "spare.example").send().expect(403);
    let on_another_scheme = from_the_page.header("Sec-Fetch-Site", "cross-site");
    on_another_scheme.header("Host", "tenders.example").send().expect(403);
}

#[test]
fn an_allowed_origin_gets_the_headers_that_let_it_call_and_read() {
    let origin = "https://erp.example";
    let server = WebServer::start(&["--http-allow-origin", origin]);
    let preflight = server.call("OPTIONS", "/v1/instances");
    let preflight = preflight.header("Access-Control-Request-Method", "POST");
    preflight.clone().header("Origin", "https://other.example").send().expect(403);

    let reply = preflight.header("Origin", origin).send().expect(204);
    assert_eq!(reply.header("access-control-allow-origin"), Some(origin));
    assert!(reply.header("access-control-allow-headers").unwrap().contains("Authorization"));

    let call = server.line_load().header("Origin", origin).header("Sec-Fetch-Site", "cross-site");
    let reply = call.send().expect(200);
    assert_eq!(reply.header("access-control-allow-origin"), Some(origin));
    assert!(reply.header("access-control-expose-headers").unwrap().contains("Spanquote-Instance"));
}

#[test]
fn an_origin_that_no_browser_would_send_stops_the_server_from_starting() {
    let output = Server::command().args(["--http-allow-origin", "erp.example"]).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("expected a scheme and a host"));
}
