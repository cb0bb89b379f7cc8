//! Profiles as JSON, over HTTP and in GraphQL.

use crate::support::*;

fn json_route(gateway: &Gateway, typoscript: &str) -> String {
    gateway.route_of(typoscript).replace("/xml/", "/json/")
}

#[test]
fn an_element_is_an_object_with_its_attributes_and_children() {
    let site = Site::new(&[page(1, 0), page(2, 1).titled("\"A\" & <b> 語"), page(3, 2).titled("7")]);
    let gateway = site.serve(&[]);
    let options = "extraHeaders = <?xml version=\"1.0\" encoding=\"iso-8859-1\"?>\nrootTagAttributes = v=\"1\"\n\
                   config.additionalHeaders = Content-Type: application/xml|X-Own: 1\n10.s.required = 1\nmaxAge = 60";
    let route =
        json_route(&gateway, &profile(options, &[("title", "field = title"), ("s", "field = subtitle")]));
    assert_has(&gateway.xml(&route.replace("/json/", "/xml/")), "<menu");
    let reply = gateway.get(&route);
    assert_eq!((reply.header("content-type"), reply.header("x-own")), ("application/json", "1"));
    let leaf = json!({ "uid": 3, "title": "7", "children": [] });
    assert_eq!(
        reply.json(),
        json!({ "v": "1", "children": [{ "uid": 2, "title": "\"A\" & <b> 語", "children": [leaf] }] })
    );
    assert_eq!(gateway.get_with(&route, &[("if-none-match", reply.header("etag"))]).status, 304);

    let tagged = "10 = LEVEL\n10.tagName = a\n10.t = CDATA\n10.t.field = uid\n11 = TAG\n11.tagName = hr";
    assert_eq!(
        gateway.get(&json_route(&gateway, tagged)).json(),
        json!({ "children": [{ "#tag": "a", "#text": "2", "children": [] }, { "#tag": "hr", "children": [] }] })
    );
    assert_eq!(gateway.get("/json/sitemap").json()["children"][0]["children"][0]["#tag"], "loc");
    let printed = succeed(&mut site.command(&["render", "--profile", "default", "--json"]));
    assert_eq!(printed, gateway.get("/json/default").text());
}

#[test]
fn json_is_as_fresh_and_as_limited_as_xml_and_its_errors_are_json() {
    let site = Site::new(&even_tree(&[2, 2]));
    let gateway = site.serve(&["--max-pages", "3"]);
    let title = || gateway.get("/json/default?id=2").json()["children"][0]["title"].clone();
    assert_eq!(title(), "Page 4");
    site.sql("UPDATE pages SET title = 'New' WHERE uid = 4");
    assert_eq!(title(), "New");
    for (path, status, code) in [
        ("/json/default?id=1", 422, "LIMIT_EXCEEDED"),
        ("/json/default?id=99", 404, "PAGE_NOT_FOUND"),
        ("/json/default?L=x", 400, "BAD_REQUEST"),
        ("/json/none", 404, "PROFILE_NOT_FOUND"),
        ("/json/a/b", 404, "NOT_FOUND"),
    ] {
        let reply = gateway.get(path);
        assert_eq!((reply.status, &reply.json()["error"]["code"]), (status, &json!(code)), "{path}");
    }
}

#[test]
fn graphql_gives_the_same_menu_at_any_depth_within_its_own_limits() {
    let site = Site::new(&even_tree(&[1; 90]));
    let gateway = site.serve(&["--max-graphql-pages", "100"]);
    gateway.create("deep", &profile("", &[]));
    let ask = |query: &str| gateway.post(&json!({ "query": query }), None).text();
    let menu = gateway.get("/json/deep?id=1").text();
    assert_eq!(
        ask("{ menu(profile: \"deep\", uid: 1) }"),
        format!("{{\"data\":{{\"menu\":{}}}}}", menu.trim())
    );
    assert_eq!(gateway.public("{ menu(profile: \"deep\", uid: 999) }"), Value::Null);
    assert_has(&ask("{ menu(profile: \"none\") }"), "PROFILE_NOT_FOUND");
    assert_has(&ask("{ a: menu(profile: \"deep\") b: menu(profile: \"deep\") }"), "max-graphql-pages");
}
