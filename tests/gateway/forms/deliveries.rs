//! The outbox, with a table and an HTTP endpoint.

use super::{receivers::Receiver, *};

#[test]
fn a_mapping_adds_a_row_to_a_table_that_the_operator_has_named() {
    let site = Site::new(&even_tree(&[1]));
    site.sql("CREATE TABLE leads (name TEXT, seats INT, price DECIMAL(5,2), tags TEXT, agreed INT) CHARSET utf8mb4");
    let gateway = site.serve(&["--form-connection", &format!("crm={}", site.url("writer"))]);
    let table = "      - table: { connection: crm, name: leads, columns: { name: a, seats: none, price: 0.1 * 3, tags: '[1, 2]', agreed: true } }
      - table: { connection: crm, name: 'no`such', columns: { name: a } }";
    gateway
        .form("f", &one_page(&["{ field: a }"], table))
        .press("Next", &[("a", "'); DROP TABLE leads; -- é")]);
    gateway.delivery(0, "DELIVERED");
    assert_eq!(site.sql("SELECT * FROM leads").trim(), "'); DROP TABLE leads; -- é NULL 0.30 1, 2 1");
    assert_has(&gateway.delivery_error(1, "FAILED"), "no`such");
    assert_has(
        &gateway.save("create", "Form", "g", &one_page(&[], "      - http: { connection: crm }")),
        "no HTTP connection `crm`",
    );
}

#[test]
fn a_post_is_retried_under_one_key_follows_no_redirect_and_keeps_its_secret() {
    let (site, endpoint) = (Site::new(&even_tree(&[1])), Receiver::http());
    site.write("password", "s3cret\n");
    let url = format!(
        "http://me@127.0.0.1:{}/hook?key=s3cret&password-file={}",
        endpoint.port,
        site.path("password").display()
    );
    let dead = format!("http://127.0.0.1:{}/s3cret", free_port());
    let gateway = site.serve(&["--form-connection", &format!("hook={url} dead={dead}")]);
    *endpoint.code.lock().unwrap() = 503;
    let outputs = "      - http: { connection: hook }\n      - http: { connection: dead }";
    gateway
        .form("f", &one_page(&["{ field: a }", "{ field: n, type: number }"], outputs))
        .press("Next", &[("a", "\"é"), ("n", "2")]);
    gateway.delivery(0, "WAITING");
    *endpoint.code.lock().unwrap() = 200;
    gateway.delivery(0, "DELIVERED");
    let requests = endpoint.received();
    assert!(requests.len() > 1 && requests.iter().all(|request| *request == requests[0]));
    for part in [
        "POST /hook?key=s3cret HTTP",
        "authorization: Basic bWU6czNjcmV0",
        "idempotency-key: ",
        "\r\n{\"a\":\"\\\"é\",\"n\":2}",
    ] {
        assert_has(&requests[0], part);
    }
    assert!(!format!("{}{}", gateway.delivery(1, "WAITING"), gateway.log()).contains("s3cret"));

    *endpoint.code.lock().unwrap() = 307;
    let outputs = "      - http: { connection: hook, encoding: form, fields: { k: a } }
      - http: { connection: hook, body: x }\noutputPages: [{ id: x, type: xml, summary: true }]";
    gateway.form("g", &one_page(&["{ field: a }"], outputs)).press("Next", &[("a", "1&2")]);
    [2, 3].into_iter().for_each(|index| drop(gateway.delivery(index, "FAILED")));
    let later = endpoint.received().split_off(requests.len()).concat();
    assert!(
        later.contains("k=1%262") && later.contains(">1&amp;2</field>") && !later.contains("elsewhere"),
        "{later}"
    );
}

#[test]
fn a_template_that_fails_loses_no_submission_and_sends_nothing_incomplete() {
    let (gateway, _site) = serve(&[]);
    let outputs = "      - email: { to: a@example.org, subject: S, body: x }
outputPages: [{ id: x, groups: [{ columns: [[{ text: '{% for i in range(n) %}{{ i }}{% endfor %}' }]] }] }]";
    assert_eq!(
        gateway
            .form("f", &one_page(&["{ field: n, type: number }"], outputs))
            .press("Next", &[("n", "90000")])
            .page(),
        "_done"
    );
    assert_has(&gateway.delivery_error(0, "FAILED"), "more work than the limit");
    assert_eq!(gateway.mutate("retryDelivery(id: 1)"), "INVALID id");
    assert_eq!(gateway.stored("f"), ["n=90000"]);
}

#[test]
fn wrong_flags_stop_the_start_without_repeating_a_password() {
    let site = Site::new(&even_tree(&[1]));
    for flags in [
        &["--smtp-url", "imap://me:s3cret@host", "--mail-from", "a@example.org"][..],
        &["--smtp-url", "smtp://me:s3cret@host", "--mail-from", "nobody"],
        &["--smtp-url", "smtp://me:s3cret@host"],
        &["--smtp-url", "smtp://me:s3cret@host?starttls=on", "--mail-from", "a@example.org"],
        &["--smtp-url", "smtp://me:s3cret@host?tls=yes", "--mail-from", "a@example.org"],
        &["--smtp-url", "smtp://me:1#s3cret@host", "--mail-from", "a@example.org"],
        &["--smtp-url", "smtps://me:s3cret@host?ssl-mode=disabled", "--mail-from", "a@example.org"],
        &["--form-connection", "a=http://me:s3cret@host?ssl-mode=required"],
        &["--form-connection", "mysql://me:s3cret@host/db?socket=x"],
        &["--form-connection", "a=ftp://me:s3cret@host"],
    ] {
        let finished = finish(site.command(&["serve", "--listen", "127.0.0.1:0"]).args(flags));
        assert!(
            finished.code != 0 && finished.stderr.contains("--") && !finished.stderr.contains("s3cret"),
            "{}",
            finished.stderr
        );
    }
}

#[test]
fn a_condition_that_fails_loses_nothing_and_its_log_line_quotes_no_answer() {
    let (gateway, _site) = serve(&[]);
    let mail = "      - email: { to: '{{ n // 0 }}', subject: S, body: x }\noutputPages: [{ id: x }]";
    let text = one_page(&["{ field: n, type: number }"], mail)
        .replace("store: true", "{ store: true, condition: n // 0 }");
    gateway.form("f", &text).press("Next", &[("n", "8765432")]);
    assert_eq!((gateway.stored("f").len(), &gateway.outbox()[0]["state"]), (1, &json!("FAILED")));
    assert!(gateway.log().contains("line=8") && !gateway.log().contains("8765432"), "{}", gateway.log());
}

#[test]
fn an_open_question_is_null_or_the_default_and_an_open_text_is_empty() {
    let site = Site::new(&even_tree(&[1]));
    site.sql(
        "CREATE TABLE people (name TEXT, born DATE, age INT, size ENUM('s'), seats INT NOT NULL DEFAULT 1)",
    );
    let gateway = site.serve(&["--form-connection", &format!("crm={}", site.url("writer"))]);
    let row = "      - table: { connection: crm, name: people, columns: { name: t, born: d, age: n, size: t, seats: n } }";
    let fields = ["{ field: t }", "{ field: d, type: date }", "{ field: n, type: number }"];
    gateway.form("f", &one_page(&fields, row)).press("Next", &[]);
    gateway.delivery(0, "DELIVERED");
    assert_eq!(
        site.sql("SELECT LENGTH(name), born, age, size, seats FROM people").trim(),
        "0 NULL NULL NULL 1"
    );
}

#[test]
fn an_insert_that_runs_out_of_time_leaves_one_row() {
    for locks in ["LOCK TABLES leads WRITE", "BEGIN; DELETE FROM leads"] {
        let site = Site::new(&even_tree(&[1]));
        site.sql("CREATE TABLE leads (name TEXT)");
        let connection = format!("crm={}", site.url("writer"));
        let gateway = site.serve(&["--query-timeout", "1", "--form-connection", &connection]);
        let row = "      - table: { connection: crm, name: leads, columns: { name: a } }";
        let (mut visitor, lock) =
            (gateway.form("f", &one_page(&["{ field: a }"], row)), TableLock::with(&site, locks));
        visitor.press("Next", &[("a", "Ann")]);
        gateway.delivery(0, "WAITING");
        drop(lock);
        gateway.delivery(0, "DELIVERED");
        assert_eq!(site.sql("SELECT * FROM leads").trim(), "Ann", "{locks}");
    }
}

#[test]
fn an_endpoint_may_ask_for_a_pause_of_up_to_a_day() {
    let (site, endpoint) = (Site::new(&even_tree(&[1])), Receiver::http());
    let gateway = site.serve(&["--form-connection", &format!("hook=http://127.0.0.1:{}/", endpoint.port)]);
    gateway.form("f", &one_page(&["{ field: a }"], "      - http: { connection: hook }"));
    *endpoint.code.lock().unwrap() = 429;
    for (index, (wish, seconds)) in
        [("3600", 3600), ("Fri, 01 Jan 2100 00:00:00 GMT", 86_400)].into_iter().enumerate()
    {
        *endpoint.extra.lock().unwrap() = format!("retry-after: {wish}\r\n");
        Visitor::at(&gateway, "f").press("Next", &[]);
        gateway.delivery(index, "WAITING");
        let newest = "SELECT due_at - created_at FROM t3gate_deliveries ORDER BY id DESC";
        let pause: i64 = site.store().query_one(&format!("{newest} LIMIT 1"), [], |row| row.get(0)).unwrap();
        assert!((seconds..seconds + 100).contains(&pause), "{wish}: {pause}");
    }
}

#[test]
fn retention_reaches_the_failed_deliveries_of_a_form_that_stores_nothing() {
    let (site, endpoint) = (Site::new(&even_tree(&[1])), Receiver::http());
    *endpoint.code.lock().unwrap() = 400;
    let gateway = site.serve(&["--form-connection", &format!("hook=http://127.0.0.1:{}/", endpoint.port)]);
    let text = one_page(&["{ field: a }"], "retentionDays: \"2\"")
        .replace("store: true", "http: { connection: hook }");
    gateway.form("f", &text).press("Next", &[]);
    Visitor::at(&gateway, "f").press("Next", &[]);
    [0, 1].into_iter().for_each(|index| drop(gateway.delivery(index, "FAILED")));
    drop(gateway);
    site.store()
        .execute("UPDATE t3gate_deliveries SET created_at = created_at - 3 * 86400 WHERE id = 1", [])
        .unwrap();
    let gateway = site.serve(&[]);
    wait_until("the old one is gone", || gateway.outbox().len() == 1);
    assert_eq!(gateway.outbox()[0]["id"], "2");
}
