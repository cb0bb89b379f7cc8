//! The outbox, with a mail server, a table and an HTTP endpoint.

use super::{receivers::Receiver, *};

const MAIL: &str = "      - email: { to: ['{{ a }}'], bcc: office@example.org, subject: '{{ b }}', body: letter, attach: [terms, u] }
files: [{ id: terms, name: terms.txt, text: Small print }]
outputPages: [{ id: letter, groups: [{ columns: [[{ text: '{{ b }}' }]] }] }]";

fn mailing(site: &Site, port: u16) -> Gateway {
    site.serve(&["--smtp-url", &format!("smtp://127.0.0.1:{port}"), "--mail-from", "forms@example.org"])
}

fn mail_form(gateway: &Gateway) -> Visitor {
    gateway.form(
        "f",
        &one_page(&["{ field: a }", "{ field: b, type: textarea }", "{ field: u, type: file }"], MAIL),
    )
}

fn wait_for(gateway: &Gateway, index: usize, state: &str) -> Value {
    wait_until(state, || {
        gateway.outbox()[index]["state"] == state
            && (state != "WAITING" || gateway.outbox()[index]["error"].is_string())
    });
    gateway.outbox().remove(index)
}

#[test]
fn mail_outlives_a_dead_server_and_a_killed_gateway_and_answers_add_no_header() {
    let (site, smtp) = (Site::new(&even_tree(&[1])), Receiver::smtp());
    let gateway = mailing(&site, free_port());
    mail_form(&gateway).upload(
        "Next",
        &[("a", "z@example.org"), ("b", "<b>\r\nBcc: evil@example.org")],
        &[("u", "mine.txt", b"Uploaded")],
    );
    assert_eq!(wait_for(&gateway, 0, "WAITING")["attachments"], json!(["terms.txt", "mine.txt"]));
    assert!(gateway.metric("deliveries_postponed_total") > 0);
    drop(gateway);
    let gateway = mailing(&site, smtp.port);
    assert_eq!(wait_for(&gateway, 0, "DELIVERED")["body"], Value::Null);
    let [message] = &smtp.received()[..] else { panic!("{:?}", smtp.received()) };
    assert!(
        message.starts_with("RCPT TO:<z@example.org>\nRCPT TO:<office@example.org>\nFrom: forms@example.org"),
        "{message}"
    );
    for part in [
        "\nSubject: <b> Bcc: evil@example.org\n",
        "text/html",
        "Small print",
        "filename=\"mine.txt\"",
        "Uploaded",
    ] {
        assert_has(message, part);
    }
    assert!(!message.contains("\nBcc:") && !gateway.log().contains("example.org"));
}

#[test]
fn refused_mail_can_be_retried_and_an_answer_cannot_add_recipients() {
    let (site, smtp) = (Site::new(&even_tree(&[1])), Receiver::smtp());
    *smtp.code.lock().unwrap() = 550;
    let gateway = mailing(&site, smtp.port);
    mail_form(&gateway).press("Next", &[("a", "z@example.org")]);
    Visitor::at(&gateway, "f").press("Next", &[("a", "y@example.org, x@example.org")]);
    assert_has(wait_for(&gateway, 0, "FAILED")["error"].as_str().unwrap(), "550");
    assert_has(wait_for(&gateway, 1, "FAILED")["error"].as_str().unwrap(), "is not one e-mail address");
    assert_eq!(gateway.mutate("retryDelivery(id: 2)"), "INVALID id");
    *smtp.code.lock().unwrap() = 250;
    assert_eq!(gateway.mutate("retryDelivery(id: 1)"), "");
    assert_eq!(wait_for(&gateway, 0, "DELIVERED")["attempts"], 2);
    assert_eq!(
        [gateway.mutate("retryDelivery(id: 1)"), gateway.mutate("deleteDelivery(id: 2)")],
        ["NOT_FOUND id", ""]
    );
    assert_eq!((gateway.outbox().len(), gateway.stored("f").len()), (1, 2));
    let counts =
        ["made", "postponed", "failed"].map(|end| gateway.metric(&format!("deliveries_{end}_total")));
    assert_eq!(counts, [1, 0, 1]);
    let envelopes: Vec<_> =
        smtp.received().iter().map(|mail| mail.split("\nFrom").next().unwrap().to_owned()).collect();
    assert_eq!(envelopes, ["RCPT TO:<office@example.org>", "RCPT TO:<z@example.org>"], "each has it once");
}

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
    wait_for(&gateway, 0, "DELIVERED");
    assert_eq!(site.sql("SELECT * FROM leads").trim(), "'); DROP TABLE leads; -- é NULL 0.30 1, 2 1");
    assert_has(wait_for(&gateway, 1, "FAILED")["error"].as_str().unwrap(), "no`such");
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
    wait_for(&gateway, 0, "WAITING");
    *endpoint.code.lock().unwrap() = 200;
    wait_for(&gateway, 0, "DELIVERED");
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
    assert!(!format!("{}{}", wait_for(&gateway, 1, "WAITING"), gateway.log()).contains("s3cret"));

    *endpoint.code.lock().unwrap() = 307;
    let outputs = "      - http: { connection: hook, encoding: form, fields: { k: a } }
      - http: { connection: hook, body: x }\noutputPages: [{ id: x, type: xml, summary: true }]";
    gateway.form("g", &one_page(&["{ field: a }"], outputs)).press("Next", &[("a", "1&2")]);
    [2, 3].into_iter().for_each(|index| drop(wait_for(&gateway, index, "FAILED")));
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
    assert_has(wait_for(&gateway, 0, "FAILED")["error"].as_str().unwrap(), "more work than the limit");
    assert_eq!(gateway.stored("f"), ["n=90000"]);
}

#[test]
fn wrong_flags_stop_the_start_without_repeating_a_password() {
    let site = Site::new(&even_tree(&[1]));
    for flags in [
        &["--smtp-url", "imap://me:s3cret@host", "--mail-from", "a@example.org"][..],
        &["--smtp-url", "smtp://me:s3cret@host", "--mail-from", "nobody"],
        &["--smtp-url", "smtp://me:s3cret@host"],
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
fn any_name_and_subject_arrive_as_they_were_typed() {
    let (site, smtp) = (Site::new(&even_tree(&[1])), Receiver::smtp());
    let gateway = mailing(&site, smtp.port);
    mail_form(&gateway).press("Next", &[("a", "Doe, Jo: x@y <z@example.org>"), ("b", "=?a?b?=")]);
    wait_for(&gateway, 0, "DELIVERED");
    assert!(smtp.received()[0].starts_with("RCPT TO:<z@example.org>\nRCPT TO:<office@example.org>\nFrom"));
    assert_has(&smtp.received()[0], "\nSubject: =?utf-8?b?PT9hP2I/PQ==?=\n");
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
