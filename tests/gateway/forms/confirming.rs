//! Double opt-in, and the mail and redirect outputs.

use base64::{Engine, prelude::BASE64_STANDARD};

use super::{receivers::Receiver, *};

const FORM: &str = "title: Test
pages:
  - id: one
    groups: [{ columns: [[{ field: e, type: email }, { field: u, type: file }, { button: next }]] }]
    outputs:
      - confirm: { to: '{{ e }}', subject: Confirm, thanks: 'Welcome, {{ e }}' }
      - store: true
      - download: terms
      - email: { to: office@example.org, subject: New, text: 'From {{ e }}', attach: [u] }
  - { id: two, groups: [{ columns: [[{ button: previous }]] }] }
files: [{ id: terms, name: terms.txt, text: Small print }]
";

fn serve_on(site: &Site, store: &str) -> Gateway {
    site.serve(&["--public-url", &format!("{PUBLIC_URL}/"), "--store-url", store])
}

fn sqlite() -> (Gateway, Site) {
    serve(&["--public-url", PUBLIC_URL])
}

#[test]
fn the_held_outputs_run_once_and_outlive_the_session() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = serve_on(&site, &site.url("writer"));
    let mut visitor = gateway.form("f", FORM);
    visitor.upload("Next", &[("e", "a@example.org")], &[("u", "cv.txt", b"Mine")]);
    assert_has(&visitor.notice(), "sending an e-mail to a@example.org");
    assert_eq!(visitor.texts(".downloads a"), [""; 0]);
    site.sql("DELETE FROM t3gate_visits; DELETE FROM t3gate_blobs WHERE owner LIKE 'v%'");

    let mut browsers = [0; 6].map(|_| Visitor::at(&gateway, &gateway.mailed_link(0)));
    assert_eq!((gateway.stored("f").len(), gateway.outbox().len()), (0, 1));
    std::thread::scope(|scope| {
        for browser in &mut browsers {
            scope.spawn(|| assert_eq!(browser.press("Confirm", &[]).notice(), "Welcome, a@example.org"));
        }
    });
    assert_eq!(gateway.stored("f"), ["e=a@example.org u=cv.txt"]);
    let [_, mail] = &gateway.outbox()[..] else { panic!("{:?}", gateway.outbox()) };
    assert_eq!([&mail["body"], &mail["attachments"][0]], ["From a@example.org", "cv.txt"]);
    assert_eq!(browsers[0].download(0).text(), "Small print");
    let file = gateway.admin("{ submission(id: 1) { file(field: \"u\") { base64 } } }");
    assert_eq!(file["file"]["base64"], "TWluZQ==");
}

#[test]
fn a_link_ends_when_it_is_replaced_changed_or_too_old() {
    let (gateway, site) = sqlite();
    let mut visitor = gateway.form("f", FORM);
    visitor.upload("Next", &[("e", "typo@example.org")], &[]);
    for _ in 0..2 {
        visitor.press("Back", &[]).upload("Next", &[("e", "a@example.org")], &[]);
    }
    assert_eq!(gateway.outbox().len(), 2);
    let status = |link: &str| Visitor::at(&gateway, link).status;
    let link = gateway.mailed_link(1);
    assert_eq!([&gateway.mailed_link(0), &link, &link[..link.len() - 1]].map(status), [410, 200, 410]);

    site.store().execute_batch("UPDATE t3gate_confirmations SET expires_at = 1; UPDATE t3gate_blobs SET expires_at = 1 WHERE owner LIKE 'c%' AND expires_at > unixepoch() + 47 * 3600").unwrap();
    assert_eq!(status(&link), 410);
    let _cleaning = site.serve(&[]);
    let left = "SELECT (SELECT COUNT(*) FROM t3gate_confirmations) + (SELECT COUNT(*) FROM t3gate_blobs WHERE owner LIKE 'c%')";
    wait_until("the answers are deleted", || site.store().query_row(left, [], |row| row.get(0)) == Ok(0));
}

#[test]
fn confirming_needs_an_address_a_public_url_and_a_place() {
    assert_has(&serve(&[]).0.save("create", "Form", "f", FORM), "does not know its own address");
    let (gateway, _site) = sqlite();
    let mut first = gateway.form("f", &format!("{FORM}maxSubmissions: 1"));
    assert_has(&first.upload("Next", &[], &[]).notice(), "Enter an e-mail address");
    first.upload("Next", &[("e", "a@example.org")], &[]);
    Visitor::at(&gateway, "f").upload("Next", &[("e", "b@example.org")], &[]);
    let statuses =
        [1, 0].map(|index| Visitor::at(&gateway, &gateway.mailed_link(index)).press("Confirm", &[]).status);
    assert_eq!((statuses, gateway.stored("f")), ([200, 403], vec!["e=b@example.org u=".into()]));
}

#[test]
fn a_senders_name_changes_neither_the_address_nor_another_header() {
    let smtp = Receiver::smtp();
    let (gateway, _site) = serve(&[
        "--smtp-url",
        &format!("smtp://127.0.0.1:{}", smtp.port),
        "--mail-from",
        "Forms <forms@example.org>",
    ]);
    let mail =
        "      - email: { to: office@example.org, subject: S, text: 'Hello {{ a }}', fromName: '{{ a }}' }";
    gateway
        .form("f", &one_page(&["{ field: a, type: textarea }"], mail))
        .press("Next", &[("a", "Eve <e@evil.example>\nBcc: x")]);
    gateway.delivery(0, "DELIVERED");
    assert_has(
        &smtp.received()[0],
        &format!(
            "From: =?utf-8?b?{}?= <forms@example.org>\n",
            BASE64_STANDARD.encode("Eve <e@evil.example> Bcc: x")
        ),
    );
    assert_has(&smtp.received()[0], "Hello Eve");
}

#[test]
fn a_redirect_leads_to_a_visible_page_in_the_visitors_language() {
    let rows =
        [page(1, 0), page(2, 1).with("slug", "/thanks"), german(1, 0), german(2, 1).with("slug", "/danke")];
    let site = Site::new(&rows).configured("a", THREE_LANGUAGES);
    let gateway = site.serve(&[]);
    let mut visitor =
        gateway.form("f", &one_page(&["{ field: a }"], "      - redirect: 2\ntranslations: { de: {} }"));
    assert_eq!(visitor.press("Next", &[]).left_for, "https://a.example/thanks");
    assert_eq!(
        Visitor::at(&gateway, "f?lang=de").press("Weiter", &[]).left_for,
        "https://a.example/de/danke"
    );
    site.sql("UPDATE pages SET hidden = 1 WHERE uid = 2");
    assert_eq!(Visitor::at(&gateway, "f").press("Next", &[]).texts("h2"), ["Thank you"]);
    assert_eq!(gateway.stored("f").len(), 3);
}

#[test]
fn confirming_never_replaces_a_newer_submission() {
    let (gateway, _site) = sqlite();
    let held = "outputs: [{ confirm: { to: a@example.org, subject: S } }, { store: true }]";
    for (name, later, links) in
        [("f", "outputs: [{ store: true }]", &[0][..]), ("g", held, &[2, 1]), ("h", held, &[3, 4])]
    {
        let text = pages(&[
            ("one", held, "{ field: a }, { button: next }"),
            ("two", later, "{ field: b }, { button: next }"),
        ]);
        gateway.form(name, &text).press("Next", &[("a", "1")]).press("Next", &[("b", "2")]);
        for index in links {
            assert_eq!(Visitor::at(&gateway, &gateway.mailed_link(*index)).press("Confirm", &[]).status, 200);
        }
        assert_eq!(gateway.stored(name), ["a=1 b=2"]);
    }
}
