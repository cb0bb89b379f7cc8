//! What a post can make the gateway hold, in memory and in the store.

use super::*;

const URLENCODED: &str = "application/x-www-form-urlencoded";

fn stored_visits(site: &Site) -> i64 {
    site.store().query_row("SELECT COUNT(*) FROM t3gate_visits", [], |row| row.get(0)).unwrap()
}

#[test]
fn a_post_is_refused_long_before_its_end_if_it_is_for_no_form_or_has_no_parts() {
    let (gateway, _site) = serve(&[]);
    gateway.form("f", &one_page(&["{ field: u, type: file }"], ""));
    let part = "--b\r\nContent-Disposition: form-data; name=\"a\"\r\n";
    for (form, start, refusal) in [
        ("none", String::new(), "404 Not Found"),
        ("f", String::new(), "part-headers"),
        ("f", format!("{part}X-Long: "), "part-headers"),
        ("f", format!("{part}\r\n1\r\n{part}X-Long: "), "part-headers"),
    ] {
        let head = "host: x\r\ncontent-length: 100000000\r\ncontent-type: multipart/form-data; boundary=b";
        let stream = gateway
            .begin(&format!("POST /forms/{form} HTTP/1.1\r\n{head}\r\n\r\n{start}{}", "x".repeat(400_000)));
        assert_has(&rest_of(stream), refusal);
    }
    let many = gateway.send("POST", "/forms/f", &[("content-type", URLENCODED)], &b"a&".repeat(10_001));
    assert_has(&many.text(), "`parts`");
}

#[test]
fn a_post_without_a_cookie_is_shown_again_but_stores_little_or_nothing() {
    let (gateway, site) = serve(&[]);
    let mut visitor = gateway.form("f", &one_page(&["{ field: a, type: textarea }"], ""));
    let long = "x".repeat(100_000);
    for typed in [&[("_token", ""), ("a", "short")][..], &[("a", &long)]] {
        visitor.cookies.clear();
        assert_eq!(visitor.press("Next", typed).value("a"), typed.last().unwrap().1);
        assert_has(&visitor.notice(), "session has ended");
    }
    assert_eq!(stored_visits(&site), 0);
    visitor.press("Next", &[("a", "short")]);
    assert_eq!(gateway.stored("f"), ["a=short"]);
}

#[test]
fn large_visits_fill_only_half_of_the_store_and_a_refused_post_can_be_repeated() {
    let (gateway, site) = serve(&["--max-pending-answers-mib", "1"]);
    let mut large = gateway.form("f", &one_page(&["{ field: a, type: textarea }"], ""));
    let (long, mut statuses) = ("x".repeat(200_000), Vec::new());
    for _ in 0..5 {
        statuses.push(Visitor::at(&gateway, "f").press("Next", &[("a", &long)]).status);
    }
    assert_eq!((statuses, stored_visits(&site)), (vec![422, 422, 422, 503, 503], 3));
    assert_has(&large.clone().press("Next", &[("a", &long)]).html, "max-pending-answers-mib");
    Visitor::at(&gateway, "f").press("Next", &[("a", "ordinary")]);
    assert_eq!(gateway.stored("f"), ["a=ordinary"]);
    site.store().execute("UPDATE t3gate_visits SET expires_at = 1", []).unwrap();
    wait_until("there is room again", || large.clone().press("Next", &[("a", &long)]).status == 422);
    assert_eq!(large.open("f").status, 200);
}

#[test]
fn a_visit_reads_no_whole_table_of_a_large_store() {
    let site = Site::on(Some(Server::own(&[])), 13, &even_tree(&[1]));
    let flags = ["--store-url", &site.url("writer")];
    let mail = "      - email: { to: a@example.org, subject: S, body: note, attach: [u] }\nfiles: [{ id: note, name: n.txt, text: hi }]";
    site.serve(&flags)
        .form("f", &format!("{}\nretentionDays: 9999", one_page(&["{ field: u, type: file }"], mail)));
    site.insert_many(3..=5000, "1");
    site.sql(&format!(
        "INSERT INTO t3gate_runs SELECT MD5(uid), {FUTURE} FROM pages;
         INSERT INTO t3gate_blobs SELECT CONCAT('s', MD5(uid)), 'a', 0, 1, NULL, 'x' FROM pages;
         INSERT INTO t3gate_submissions SELECT uid, MD5(uid), 'f', 1, {FUTURE}, {FUTURE}, '[]' FROM pages;
         INSERT INTO t3gate_deliveries SELECT uid, uid, MD5(uid), 'f', 'email', '', '', 'delivered', 1, NULL, 1, {FUTURE}, 0 FROM pages;
         ANALYZE TABLE t3gate_runs, t3gate_blobs, t3gate_submissions, t3gate_deliveries"
    ));
    site.server().log_statements();
    let gateway = site.serve(&flags);
    Visitor::at(&gateway, "f").upload("Next", &[], &[("u", "a.txt", b"A")]);
    assert_eq!(gateway.stored("f").last().unwrap(), "u=a.txt");
    assert_eq!(gateway.outbox().last().unwrap()["state"], "WAITING");
    assert_eq!(gateway.mutate("deleteSubmission(id: \"7\")"), "");
    assert_eq!(site.server().statements_reading_over(1000), "");
    assert_has(&site.server().statements_reading_over(10), "SELECT");
}

#[test]
fn a_store_that_others_have_filled_lets_a_visitor_finish() {
    let (gateway, _site) = serve(&["--max-pending-answers-mib", "1", "--form-rate-limit", "1000"]);
    let page = |field| format!("{{ field: {field}, type: textarea }}, {{ button: next }}");
    let form = pages(&[
        ("one", "", &page("a")),
        ("two", "", &page("b")),
        ("three", "outputs: [{ store: true }]", &page("c")),
    ]);
    let (mut visitor, text) = (gateway.form("f", &form), "x".repeat(15_000));
    visitor.press("Next", &[("a", "1")]);
    let fill = |keeps_cookie: bool| {
        let post = || {
            let mut other = Visitor::at(&gateway, "f");
            other.cookies.retain(|_, _| keeps_cookie);
            other.press("Next", &[("a", &text)]).status
        };
        std::iter::repeat_with(post).take_while(|status| *status != 503).count()
    };
    assert_eq!([fill(false), fill(true)], [35, 17]);
    visitor.press("Next", &[("b", "2")]).press("Next", &[("c", &text)]);
    assert_eq!(gateway.stored("f"), [format!("a=1 b=2 c={text}")]);
}
