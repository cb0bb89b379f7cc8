//! Sessions, and what a visitor cannot do.

use super::*;

fn two_pages(storage: &str) -> String {
    let first = "{ field: a, type: textarea, required: true }, { button: next }";
    let second = "{ field: b }, { button: previous }, { button: next }";
    let outputs = "outputs: [{ store: true }, { email: { to: a@example.org, subject: S, body: note } }]";
    pages(&[("one", "", first), ("two", outputs, second)])
        + &format!("storage: {storage}\nfiles: [{{ id: note, name: n.txt, text: hi }}]")
}

#[test]
fn answers_outlive_a_restart_and_a_full_cookie() {
    let (mut gateway, site) = serve(&[]);
    for (name, storage, length) in [("a", "database", 12), ("b", "cookie", 12), ("c", "cookie", 9000)] {
        let typed = "secret".repeat(length / 6);
        let mut visitor = gateway.form(name, &two_pages(storage));
        assert!(!visitor.press("Next", &[("a", &typed)]).cookie().contains("secret"));
        drop(gateway);
        gateway = site.serve(&[]);
        visitor.base = gateway.url("/forms/");
        assert_eq!(visitor.press("Back", &[]).value("a"), typed);
    }
    let visits: i64 =
        site.store().query_row("SELECT COUNT(*) FROM t3gate_visits", [], |row| row.get(0)).unwrap();
    assert_eq!(visits, 2, "the small cookie's answers are not in the store");
}

#[test]
fn an_expired_visit_starts_again_with_what_was_just_typed() {
    let (gateway, site) = serve(&[]);
    let mut visitor = gateway.form("f", &two_pages("database"));
    visitor.press("Next", &[("a", "old")]);
    site.store().execute("UPDATE t3gate_visits SET body = json_set(body, '$.expires_at', 1)", []).unwrap();
    assert_has(&visitor.press("Next", &[("b", "new")]).notice(), "session has ended");
    assert_eq!([visitor.page(), visitor.value("a")], ["one", ""]);
    assert_eq!(visitor.press("Next", &[("a", "again")]).value("b"), "new");
    assert_eq!(gateway.stored("f"), [""; 0]);
}

#[test]
fn nobody_skips_a_page_or_posts_without_the_token() {
    let (gateway, _site) = serve(&[]);
    let mut visitor = gateway.form("f", &two_pages("database"));
    assert_eq!(visitor.open("f?_page=two").page(), "one");
    assert_eq!(visitor.press("Next", &[("_page", "two"), ("a", "x")]).page(), "one");
    assert_eq!(visitor.press("Next", &[("_button", "6"), ("a", "x")]).page(), "one");
    assert_eq!(visitor.press("Next", &[("_token", "old"), ("a", "shown")]).value("a"), "shown");
    assert_eq!(visitor.open("f").value("a"), "x");
    let foreign_token = Visitor::at(&gateway, "f").value("_token");
    for forged in [("_token", ""), ("_token", &foreign_token), ("_remark", "I am a robot")] {
        assert_eq!((visitor.press("Next", &[forged]).status, &*visitor.page()), (422, "one"));
    }
    let headers = [("content-type", "application/x-www-form-urlencoded"), ("sec-fetch-site", "cross-site")];
    let foreign = gateway.send("POST", "/forms/f", &headers, b"_page=one&a=x");
    assert_eq!((foreign.status, foreign.header("set-cookie")), (403, ""));
    assert_eq!(gateway.stored("f"), [""; 0]);
}

#[test]
fn a_cookie_opens_only_its_own_visit_of_its_own_form() {
    let (gateway, _site) = serve(&[]);
    let mut visitor = gateway.form(
        "f",
        &one_page(&["{ field: a }"], "      - download: d\noutputPages: [{ id: d, summary: true }]"),
    );
    let link = visitor
        .press("Next", &[("a", "private")])
        .all(".downloads a", |link| link.attr("href").unwrap().to_owned())
        .concat();
    assert_has(&visitor.get(&link).text(), "private");
    assert_eq!(Visitor::at(&gateway, "f").get(&link).status, 404);
    gateway.form("g", &two_pages("cookie"));
    let renamed = visitor.cookie().replace("-f=", "-g=");
    assert_eq!(gateway.get_with(&format!("/forms/g{}", &link[1..]), &[("cookie", &renamed)]).status, 404);
    assert_eq!(
        [visitor.open("f").page(), visitor.value("a")],
        ["one", ""],
        "the next person at this browser starts anew"
    );
}

#[test]
fn a_repeated_submit_stores_and_sends_once_on_either_store() {
    let site = Site::new(&even_tree(&[1]));
    for flags in [vec![], vec![format!("--store-url={}", site.url("writer"))]] {
        let gateway = site.serve(&flags.iter().map(String::as_str).collect::<Vec<_>>());
        for (count, storage) in [(1, "database"), (2, "cookie")] {
            let mut visitor = gateway.form(storage, &two_pages(storage));
            visitor.press("Next", &[("a", "1")]);
            std::thread::scope(|threads| {
                for mut twin in vec![visitor.clone(); 8] {
                    threads.spawn(move || assert_eq!(twin.press("Next", &[("b", "2")]).page(), "_done"));
                }
            });
            let old_page = visitor.html.clone();
            visitor.press("Next", &[("b", "2")]).html = old_page;
            assert_has(
                &visitor.clone().press("Next", &[("b", "2")]).notice(),
                "That page had already been sent",
            );
            assert_has(&visitor.press("Next", &[("b", "changed")]).notice(), "already sent this form once");
            assert_eq!(visitor.value("b"), "changed");
            assert_eq!(
                (gateway.stored(storage), gateway.outbox().len()),
                (vec!["a=1 b=2".to_owned()], count)
            );
        }
    }
}

#[test]
fn a_visitor_halfway_through_keeps_the_old_form_and_repository() {
    let (gateway, site) = serve(&[]);
    gateway.item("g", "kind: group\ngroup: { columns: [[{ field: old }, { button: next }]] }");
    let mut visitor = gateway.form(
        "f",
        &(pages(&[("one", "", "{ button: next }")])
            + "  - { id: two, groups: [{ use: g }], outputs: [{ store: true }] }"),
    );
    visitor.press("Next", &[]);
    assert_eq!(gateway.save("update", "Form", "f", &one_page(&["{ field: new }"], "")), "");
    assert_eq!(gateway.mutate("deleteRepositoryItem(name: \"g\")"), "");
    drop(gateway);
    let gateway = site.serve(&[]);
    visitor.base = gateway.url("/forms/");
    visitor.press("Next", &[("old", "1")]);
    Visitor::at(&gateway, "f").press("Next", &[("new", "2")]);
    assert_eq!(gateway.stored("f"), ["old=1", "new=2"]);
}

#[test]
fn limits_are_refused_by_name() {
    let flags = [
        "--form-rate-limit",
        "5",
        "--client-ip-header",
        "X-Forwarded-For",
        "--max-upload-mib",
        "1",
        "--max-pending-upload-mib",
        "1",
    ];
    let (gateway, _site) = serve(&flags);
    let visitor =
        gateway.form("f", &one_page(&["{ field: a, required: true }", "{ field: u, type: file }"], ""));
    assert_eq!(visitor.clone().upload("Next", &[], &[("u", "1", &[1; 700_000])]).status, 422);
    let refusal = |visitor: &Visitor| {
        (visitor.status, visitor.texts("small").concat().split('`').nth(1).unwrap().to_owned())
    };
    let mut other = Visitor::at(&gateway, "f");
    other.upload("Next", &[("a", "kept")], &[("u", "2", &[2; 700_000])]);
    assert_has(&other.mistakes().concat(), "No files can be taken");
    assert_has(&gateway.log(), "max-pending-upload-mib");
    assert_eq!(
        refusal(visitor.clone().upload("Next", &[("a", &"x".repeat(1 << 20))], &[])),
        (413, "max-body-kib".into())
    );
    assert_eq!(visitor.clone().post("text/plain", b"{}").status, 400);
    assert_eq!(visitor.clone().post("multipart/form-data; boundary=x", b"--x\r\nbroken").status, 400);
    assert_eq!(refusal(visitor.clone().press("Next", &[])), (429, "form-rate-limit".into()));
    let from = |list| gateway.get_with("/forms/f?a=1", &[("x-forwarded-for", list)]).status;
    assert_eq!(
        [from("127.0.0.1, 192.0.2.1"), from("192.0.2.2, 127.0.0.1"), gateway.get("/forms/f").status],
        [200, 429, 200]
    );
    assert_eq!(gateway.get("/forms/nothing").status, 404);
}

#[test]
fn a_look_that_writes_a_visit_counts_once_against_the_rate_limit() {
    let (gateway, site) = serve(&["--form-rate-limit", "2"]);
    site.sql("UPDATE pages SET title = REPEAT('x', 250)");
    let fields: Vec<_> = (0..20)
        .map(|number| format!("{{ field: a{number}, preload: {{ page: 1, column: title }} }}"))
        .collect();
    let fields: Vec<_> = fields.iter().map(String::as_str).collect();
    assert_eq!(gateway.save("create", "Form", "f", &one_page(&fields, "")), "");
    assert_eq!(
        ["/forms/f?a=1", "/forms/f", "/forms/f"].map(|path| gateway.get(path).status),
        [200, 200, 429]
    );
    assert_eq!(site.store().query_row("SELECT COUNT(*) FROM t3gate_visits", [], |row| row.get(0)), Ok(2));
}

#[test]
fn only_an_embeddable_form_gets_a_cookie_that_crosses_sites() {
    let (gateway, _site) = serve(&[]);
    for (name, more, attribute, ancestors) in [
        ("own", "", "SameSite=Lax", "frame-ancestors 'none'"),
        (
            "framed",
            "embedOrigins: ['https://www.example.org/']",
            "SameSite=None; Partitioned",
            "frame-ancestors https://www.example.org",
        ),
    ] {
        gateway.form(name, &one_page(&[], more));
        let reply = gateway.get_with(&format!("/forms/{name}"), &[("x-forwarded-proto", "https")]);
        assert_has(reply.header("set-cookie"), &format!("HttpOnly; {attribute}; Secure"));
        assert!(reply.header("content-security-policy").ends_with(ancestors));
        assert_eq!(reply.header("cache-control"), "no-store");
    }
}
