//! No request takes the gateway down.

use crate::support::*;

#[test]
fn each_limit_refuses_with_its_name() {
    let site = Site::new(&even_tree(&[40]));
    site.sql("UPDATE pages SET description = REPEAT('x', 60000)");
    let gateway = site.serve(&[]);
    let nested = |open: &str, times: usize, inner: &str| {
        format!("{}{inner}{}", open.repeat(times), "}".repeat(open.matches('{').count() * times))
    };
    let on_page = |selection: &str| format!("{{ page(uid: 1) {{ {selection} }} }}");
    let aliased =
        |times: usize, field: &str| (0..times).map(|n| format!("a{n}: {field} ")).collect::<String>();
    let fragments = |body: &dyn Fn(usize) -> String, count: usize| {
        let all: String =
            (0..count).map(|n| format!("fragment f{n} on Page {{ {} }} ", body(n + 1))).collect();
        format!("{all} fragment f{count} on Page {{ uid }}")
    };
    for (limit, query) in [
        ("depth", on_page(&nested("parent {", 32, "uid"))),
        ("nesting", format!("{{ page(uid: {}) }}", "[".repeat(100_000))),
        ("nesting", on_page("...f0") + &fragments(&|n| format!("...f{n}"), 500)),
        ("tokens", on_page(&"uid ".repeat(100_000))),
        ("tokens", on_page(&"#\n".repeat(100_000))),
        ("aliases", format!("{{ {} }}", aliased(201, "__typename"))),
        ("selections", on_page("...f0") + &fragments(&|n| format!("...f{n} ...f{n}"), 40)),
        ("selections", on_page("uid") + &fragments(&|n| format!("...f{n} ...f{n}"), 40)),
        ("name-length", on_page(&format!("{}: uid", "a".repeat(1000)))),
        ("arguments", format!("query($n: String = \"{}\") {}", "a".repeat(2000), on_page("field(name: $n)"))),
        (
            "introspection",
            format!("{{ __schema {{ types {{ {} }} }} }}", nested("fields { type { ofType {", 6, "name")),
        ),
        ("max-graphql-pages", on_page(&nested("children { parent {", 4, "uid"))),
        ("graphql-values", on_page(&nested("children { parent {", 2, &aliased(200, "site { identifier }")))),
        (
            "graphql-values",
            on_page(&nested(
                "children { parent {",
                2,
                &format!(
                    "subpages(first: 0) {{ {} }}",
                    aliased(99, "pageInfo { hasNextPage endCursor startCursor }")
                ),
            )),
        ),
        ("graphql-text", on_page(&nested("children { parent {", 2, "field(name: \"description\")"))),
        ("first", "{ pages(first: 1001) { nodes { uid } } }".into()),
    ] {
        let answer = gateway.ask(&query);
        assert_eq!(
            answer["errors"][0]["extensions"],
            json!({ "code": "LIMIT_EXCEEDED", "limit": limit }),
            "{answer}"
        );
        assert_eq!(answer["data"], Value::Null);
    }
    assert_has(
        &gateway.ask(&(on_page("...a") + "fragment a on Page { parent { ...a } }")).to_string(),
        "spreads itself",
    );
    assert_eq!(
        gateway.public(&on_page(&nested("children {", 30, "uid")))["children"].as_array().unwrap().len(),
        40
    );
}

#[test]
fn only_capped_json_is_taken_and_a_get_never_mutates() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = site.serve(&["--max-body-kib", "2"]);
    let batch = |count| json!(vec![json!({ "query": "{ __typename }" }); count]);
    assert_eq!(gateway.post(&batch(10), None).json()[9]["data"]["__typename"], "Query");
    assert_eq!(gateway.post(&batch(11), None).json()["errors"][0]["extensions"]["limit"], "batch");
    assert_eq!(gateway.post(&json!({ "query": " ".repeat(3000) }), None).status, 413);
    assert_eq!(
        gateway
            .send("POST", "/graphql", &[("content-type", "multipart/form-data; boundary=x")], b"--x--")
            .status,
        415
    );
    assert_eq!(
        gateway
            .send("POST", "/graphql", &[("content-type", "application/json")], "[".repeat(2000).as_bytes())
            .status,
        400
    );

    let document = "query=query+A%7B__typename%7Dmutation+B%7BcopyProfile(name:%22default%22,to:%22x%22)%7B__typename%7D%7D";
    let get = |name| {
        gateway.get_with(
            &format!("/graphql?{document}&operationName={name}"),
            &[("authorization", &format!("Bearer {TOKEN}"))],
        )
    };
    assert_eq!([get("A").status, get("B").status, gateway.get("/xml/x").status], [200, 405, 404]);
}

#[test]
fn cors_is_off_until_origins_are_named() {
    let site = Site::new(&even_tree(&[1]));
    let allowed = |gateway: &Gateway, origin| {
        let preflight = gateway.send(
            "OPTIONS",
            "/graphql",
            &[("origin", origin), ("access-control-request-method", "POST")],
            b"",
        );
        let menu = gateway.get_with("/xml/default", &[("origin", origin)]);
        [preflight, menu].map(|reply| reply.header("access-control-allow-origin") == origin)
    };
    assert_eq!(allowed(&site.serve(&[]), "https://app.example"), [false, false]);
    let open = site.serve(&["--cors-origin", "https://app.example/"]);
    let own = "apollographql-client-name,content-type";
    let asked = [("origin", "https://app.example"), ("access-control-request-headers", own)];
    assert_eq!(open.send("OPTIONS", "/graphql", &asked, b"").header("access-control-allow-headers"), own);
    assert_eq!(
        [allowed(&open, "https://app.example"), allowed(&open, "https://other.example")],
        [[true, true], [false, false]]
    );
}

#[test]
fn pages_that_are_only_counted_cost_too_and_a_shared_parent_is_visited_once() {
    let site = Site::new(&even_tree(&[500]));
    let gateway = site.serve(&["--max-graphql-pages", "1500"]);
    let counts = |times: usize| {
        let all: String = (0..times).map(|n| format!("a{n}: subpages(first: 0) {{ totalCount }} ")).collect();
        gateway.ask(&format!("{{ page(uid: 1) {{ children {{ parent {{ {all} }} }} }} }}"))
    };
    assert_eq!(counts(30)["data"]["page"]["children"][499]["parent"]["a29"]["totalCount"], 500);
    assert_eq!(counts(32)["errors"][0]["extensions"]["limit"], "page-visits");
}

#[test]
fn json_of_too_many_values_is_refused_before_it_is_built() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = site.serve(&[]);
    let ask =
        |value: Value| gateway.post(&json!({ "query": "{ __typename }", "variables": { "v": value } }), None);
    assert_eq!(ask(json!(vec![0; 100_000])).json()["errors"][0]["extensions"]["limit"], "json-values");
    assert_eq!(ask(json!("\",".repeat(200_000))).json()["data"]["__typename"], "Query");
}
