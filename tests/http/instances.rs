//! Loading, listing and deleting, and what is served without a map.

use serde_json::json;

use crate::harness::{Form, WebServer, example};

#[test]
fn a_map_has_one_id_whether_it_comes_as_json_or_in_a_form() {
    let server = WebServer::start(&[]);
    let by_json = server.line_load().send();
    let id = by_json.header("spanquote-instance").unwrap().to_owned();
    assert_eq!(by_json.json()["id"], id);

    // This is how a browser sends the inputs that were left empty.
    let form = Form::default()
        .file("towns", "towns.csv", "name;x;y\nA;0;0\n;10;0\n;30;0\n")
        .file("regions", "", "")
        .text("currency", "")
        .text("name", "");
    assert_eq!(server.post("/v1/instances").form(form).send().json()["id"], id);
}

#[test]
fn a_refused_map_is_explained_by_file_and_line() {
    let server = WebServer::start(&[]);
    let form = Form::default()
        .file("towns", "survey.csv", b"name,x,y\nK\xf6ln,0,0\nAsh,5,7\n")
        .file("regions", "lakes.csv", "name,min_x,min_y,max_x,max_y\nMere,4,0,8,9\n");
    let problem = server.post("/v1/instances").form(form).send().problem(400, "survey.csv line 3");
    assert_eq!(problem["code"], "INVALID_ARGUMENT");
    assert!(problem["warnings"][0].as_str().unwrap().contains("windows-1252"), "{problem}");
    assert_eq!(server.get("/v1/instances").send().json()["instances"], json!([]));
}

#[test]
fn a_load_says_how_far_it_moved_the_towns() {
    let server = WebServer::start(&[]);
    let load = json!({"snap": 10, "towns": [{"x": 0, "y": 1}, {"x": 20, "y": 0}]});
    let reply = server.post("/v1/instances").json(load).send().json();
    assert_eq!(reply["min_airports"], 1);
    assert!(reply["warnings"][0].as_str().unwrap().contains("moved"), "{reply}");
}

#[test]
fn a_name_in_use_moves_only_with_replace() {
    let server = WebServer::with_line(&[]);
    let load = |replace| {
        let body = json!({"name": "line", "replace": replace, "towns": [{"x": 1, "y": 1}]});
        server.post("/v1/instances").json(body).send()
    };
    assert_eq!(load(false).problem(409, "replace")["code"], "ALREADY_EXISTS");
    assert_eq!(load(true).json()["names"], json!(["line"]));
    assert_eq!(server.get("/v1/instances/line").send().json()["town_count"], 1);
}

#[test]
fn an_id_is_deleted_only_after_its_names() {
    let server = WebServer::start(&[]);
    let id = server.line_load().send().json()["id"].as_str().unwrap().to_owned();
    let delete =
        |instance: &str| server.call("DELETE", &format!("/v1/instances/{instance}")).send();
    assert_eq!(delete(&id).problem(409, "still named line")["code"], "FAILED_PRECONDITION");
    delete("line").expect(204);
    delete(&id.replace(':', "%3A")).expect(204);
    assert_eq!(delete(&id).problem(404, &id)["code"], "NOT_FOUND");
    delete("Not%20a%20name").problem(400, "not a valid name");
}

#[test]
fn a_listing_comes_in_pages() {
    let server = WebServer::start(&[]);
    let load = |x| server.post("/v1/instances").json(json!({"towns": [{"x": x, "y": 0}]}));
    let mut ids: Vec<_> = (0..3).map(|x| load(x).send().json()["id"].to_string()).collect();
    ids.sort();

    let first = server.get("/v1/instances?page_size=2&page_token=").send();
    let token = first.header("spanquote-next-page-token").unwrap().to_owned();
    let first = first.json();
    assert_eq!(first["next_page_token"], token);
    let last = server.get(&format!("/v1/instances?page_size=2&page_token={token}")).send().json();
    assert!(last["next_page_token"].is_null());

    let pages = [first, last];
    let listed = pages.iter().flat_map(|page| page["instances"].as_array().unwrap());
    assert_eq!(listed.map(|instance| instance["id"].to_string()).collect::<Vec<_>>(), ids);
    server.get("/v1/instances?page_token=2").send().problem(400, "`page_token`");
}

#[test]
fn the_limits_on_a_map_hold_as_on_the_grpc_port() {
    let server = WebServer::start(&["--max-towns", "2"]);
    assert_eq!(server.line_load().send().problem(413, "--max-towns")["code"], "RESOURCE_EXHAUSTED");
}

#[test]
fn the_binary_carries_the_page_and_the_example() {
    let server = WebServer::start(&[]);
    let page = server.get("/?from=a-link").accept("text/html").send().expect(200);
    assert_eq!(page.header("content-type"), Some("text/html; charset=utf-8"));
    let policy = page.header("content-security-policy").unwrap();
    assert!(policy.starts_with("default-src 'none'; script-src 'self';"), "{policy}");
    assert!(policy.contains("frame-ancestors 'none'") && !policy.contains("unsafe"), "{policy}");

    for file in ["towns.csv", "regions.csv", "bids.csv"] {
        assert_eq!(server.get(&format!("/example/{file}")).send().expect(200).body, example(file));
    }
    server.get("/page/..%2F..%2FCargo.toml").send().problem(404, "no such file");
}

#[test]
fn an_unknown_route_or_method_is_told_what_there_is() {
    let server = WebServer::start(&[]);
    server.get("/v2/instances").send().problem(404, "openapi.json");
    let reply = server.call("PUT", "/v1/instances/line/quotes").send();
    assert_eq!(reply.header("allow"), Some("POST"));
    reply.problem(405, "method");
}
