//! E-mail, with a mail server that refuses and misbehaves.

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

#[test]
fn mail_outlives_a_dead_server_and_a_killed_gateway_and_answers_add_no_header() {
    let (site, smtp) = (Site::new(&even_tree(&[1])), Receiver::smtp());
    let gateway = mailing(&site, free_port());
    mail_form(&gateway).upload(
        "Next",
        &[("a", "z@example.org"), ("b", "<b>\r\nBcc: evil@example.org")],
        &[("u", "mine.txt", b"Uploaded")],
    );
    assert_eq!(gateway.delivery(0, "WAITING")["attachments"], json!(["terms.txt", "mine.txt"]));
    assert!(gateway.metric("deliveries_postponed_total") > 0);
    drop(gateway);
    let gateway = mailing(&site, smtp.port);
    assert_eq!(gateway.delivery(0, "DELIVERED")["body"], Value::Null);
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
    let head = message.split_once("\n\n").unwrap().0;
    assert!(!head.contains("\nBcc:") && !gateway.log().contains("example.org"));
}

#[test]
fn refused_mail_can_be_retried_and_an_answer_cannot_add_recipients() {
    let (site, smtp) = (Site::new(&even_tree(&[1])), Receiver::smtp());
    *smtp.code.lock().unwrap() = 550;
    let gateway = mailing(&site, smtp.port);
    mail_form(&gateway).press("Next", &[("a", "z@example.org")]);
    Visitor::at(&gateway, "f").press("Next", &[("a", "y@example.org, x@example.org")]);
    assert_has(&gateway.delivery_error(0, "FAILED"), "550");
    assert_has(&gateway.delivery_error(1, "FAILED"), "is not one e-mail address");
    *smtp.code.lock().unwrap() = 250;
    assert_eq!(gateway.mutate("retryDelivery(id: 1)"), "");
    assert_eq!(gateway.delivery(0, "DELIVERED")["attempts"], 2);
    assert_eq!(
        [gateway.mutate("retryDelivery(id: 1)"), gateway.mutate("deleteDelivery(id: 2)")],
        ["NOT_FOUND id", ""]
    );
    assert_eq!((gateway.outbox().len(), gateway.stored("f").len()), (1, 2));
    let counts =
        ["made", "postponed", "failed"].map(|end| gateway.metric(&format!("deliveries_{end}_total")));
    assert_eq!(counts, [1, 0, 2]);
    assert_eq!(
        smtp.envelopes(),
        ["office@example.org", "office@example.org", "z@example.org"],
        "each has it once"
    );
}

#[test]
fn any_name_and_subject_arrive_as_they_were_typed() {
    let (site, smtp) = (Site::new(&even_tree(&[1])), Receiver::smtp());
    let gateway = mailing(&site, smtp.port);
    mail_form(&gateway).press("Next", &[("a", "Doe, Jo: x@y <z@example.org>"), ("b", "=?a?b?=")]);
    gateway.delivery(0, "DELIVERED");
    assert!(smtp.received()[0].starts_with("RCPT TO:<z@example.org>\nRCPT TO:<office@example.org>\nFrom"));
    assert_has(&smtp.received()[0], "\nSubject: =?utf-8?b?PT9hP2I/PQ==?=\n");
}

#[test]
fn no_recipient_keeps_the_mail_from_another_or_makes_it_come_twice() {
    for (address, code, state, error) in [
        ("z@example.org", 450, "WAITING", "z@example.org: transient error (450)"),
        ("z@example.org", 501, "FAILED", "501"),
        ("z@example.org", 504, "FAILED", "504"),
        ("z@example.org", 530, "WAITING", "530"),
        ("hangup@example.org", 250, "WAITING", "incomplete response"),
        ("spam@example.org", 250, "FAILED", "554"),
        ("müller@example.org", 250, "FAILED", "only ASCII"),
    ] {
        let (site, smtp) = (Site::new(&even_tree(&[1])), Receiver::smtp());
        *smtp.code.lock().unwrap() = code;
        let gateway = mailing(&site, smtp.port);
        mail_form(&gateway).press("Next", &[("a", address)]);
        assert_has(&gateway.delivery_error(0, state), error);
        assert_eq!(gateway.mutate("retryDelivery(id: 1)"), "");
        let ended =
            || gateway.metric("deliveries_failed_total") + gateway.metric("deliveries_postponed_total");
        wait_until("it was tried again", || ended() > 1);
        assert_eq!(smtp.envelopes(), ["office@example.org"], "{address} {code}");
        assert!(smtp.received()[0].is_ascii());
    }
}

#[test]
fn a_recipient_who_is_postponed_for_days_is_given_up() {
    let (site, smtp) = (Site::new(&even_tree(&[1])), Receiver::smtp());
    *smtp.code.lock().unwrap() = 450;
    let gateway = mailing(&site, smtp.port);
    mail_form(&gateway).press("Next", &[("a", "z@example.org")]);
    gateway.delivery(0, "WAITING");
    site.store().execute("UPDATE t3gate_deliveries SET created_at = created_at - 6 * 86400", []).unwrap();
    assert_has(&gateway.delivery_error(0, "FAILED"), "450");
}

#[test]
fn domains_go_as_punycode_and_other_letters_where_the_server_takes_them() {
    let (site, smtp) = (Site::new(&even_tree(&[1])), Receiver::smtp());
    let gateway = mailing(&site, smtp.port);
    mail_form(&gateway).press("Next", &[("a", "Jörg <j@bücher.example>")]);
    assert_eq!(gateway.delivery(0, "DELIVERED")["attempts"], 1, "although QUIT has no answer");
    *smtp.extra.lock().unwrap() = "250-SMTPUTF8\r\n250-8BITMIME\r\n".into();
    Visitor::at(&gateway, "f").press("Next", &[("a", "jörg@example.org")]);
    gateway.delivery(1, "DELIVERED");
    assert_eq!(
        smtp.envelopes(),
        ["j@xn--bcher-kva.example office@example.org", "jörg@example.org office@example.org"]
    );
    assert!(smtp.received()[0].is_ascii());
}

#[test]
fn html_mail_has_a_text_part_with_the_same_lines() {
    let (site, smtp) = (Site::new(&even_tree(&[1])), Receiver::smtp());
    let gateway = mailing(&site, smtp.port);
    mail_form(&gateway).press("Next", &[("b", "one <b>\r\ntwo & *three*")]);
    gateway.delivery(0, "DELIVERED");
    let message = smtp.received().remove(0);
    let (text, html) =
        message.split_once("multipart/alternative").unwrap().1.split_once("text/html").unwrap();
    assert_has(text, "\n\none <b>\ntwo & *three*\n");
    assert_has(&html.replace("=\n", ""), "one &lt;b&gt;<br>two");
}

#[test]
fn a_name_without_an_address_is_left_out_and_a_bad_reply_address_is_reported() {
    let (site, smtp) = (Site::new(&even_tree(&[1])), Receiver::smtp());
    let gateway = mailing(&site, smtp.port);
    let outputs = MAIL.replace("['{{ a }}']", "'Ann <{{ a }}>', replyTo: '{{ b }}'").replace(", u]", "]");
    gateway.form("f", &one_page(&["{ field: a }", "{ field: b }"], &outputs)).press("Next", &[]);
    gateway.delivery(0, "DELIVERED");
    Visitor::at(&gateway, "f").press("Next", &[("b", "nobody")]);
    assert_has(&gateway.delivery_error(1, "FAILED"), "no Reply-To");
    assert_eq!(smtp.envelopes(), ["office@example.org"; 2]);
}
