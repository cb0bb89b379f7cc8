//! The scripts of the world in a PDF, and the limits of making one.

use std::process::Command;

use super::{receivers::Receiver, *};

fn offering(html: &str) -> String {
    let more = format!(
        "      - download: card\noutputPages: [{{ id: card, type: pdf, groups: [{{ columns: [[{{ html: '{html}' }}]] }}] }}]"
    );
    one_page(&["{ field: a, type: textarea }"], &more)
}

fn text_of(site: &Site, reply: Reply) -> String {
    assert_eq!(reply.status, 200, "{}", reply.text());
    site.write("out.pdf", reply.bytes);
    let text = succeed(Command::new(program("pdftotext")).arg(site.path("out.pdf")).arg("-"));
    text.replace(['\u{202A}', '\u{202B}', '\u{202C}'], "")
}

#[test]
fn every_name_is_shown_and_a_character_without_a_font_is_a_box() {
    let (gateway, site) = serve(&[]);
    let names = [
        "Zoë Łódź",
        "山田太郎",
        "さくら",
        "김민준",
        "สมชาย",
        "कमल",
        "Ελένη",
        "דוד כהן",
        "محمد علي حسن",
        "≠",
        "✓",
    ];
    let page =
        format!("{}<p>x{}y &#x5c71;</p>", names.map(|name| format!("<p>A {name} B</p>")).concat(), "{{ a }}");
    let mut visitor = gateway.form("f", &offering(&page));
    let text = text_of(&site, visitor.press("Next", &[("a", "\u{F0123}\u{10FFFD}")]).download(0));
    names.iter().for_each(|name| assert_has(&text, name));
    assert_has(&text, "x□□y 山");
    assert_has(&gateway.log(), "no installed font has its characters in U+F0100-F017F");
}

#[test]
fn the_longest_answer_without_a_space_is_whole() {
    let (gateway, site) = serve(&["--max-pdf-seconds", "25"]);
    let mut visitor = gateway.form("f", &offering("<p>{{ a }}</p>"));
    let text = text_of(&site, visitor.press("Next", &[("a", &"w".repeat(16_000))]).download(0));
    assert_eq!(text.matches('w').count(), 16_000);
}

#[test]
fn a_pdf_past_a_limit_fails_alone() {
    let huge = "{% for n in range(300) %}<p>{{ a }}</p>{% endfor %}";
    for (flags, limit) in [
        (["--max-pdf-seconds", "1", "--max-pdf-mib", "8000"], "`max-pdf-seconds` of 1"),
        (["--max-pdf-seconds", "25", "--max-pdf-mib", "64"], "`max-pdf-mib` of 64"),
    ] {
        let (site, endpoint) = (Site::new(&even_tree(&[1])), Receiver::http());
        let hook = format!("hook=http://127.0.0.1:{}/", endpoint.port);
        let gateway = site.serve(&[&flags[..], &["--form-connection", &hook]].concat());
        let text = offering(huge).replace(
            "- download: card",
            "- http: { connection: hook, body: card }\n      - http: { connection: hook }",
        );
        gateway.form("f", &text).press("Next", &[("a", &"to be ".repeat(2600))]);
        gateway.delivery(1, "DELIVERED");
        assert_has(&gateway.delivery_error(0, "FAILED"), limit);
        assert_eq!(gateway.mutate("retryDelivery(id: 1)"), "");
        wait_until("it has failed again", || gateway.metric("deliveries_failed_total") == 2);
        assert_eq!((endpoint.received().len(), gateway.get("/healthz").status), (1, 200));
    }
}

#[test]
fn a_pdf_is_made_once_however_often_it_is_fetched() {
    let (gateway, _site) = serve(&[]);
    let mut visitor = gateway.form("f", &offering("{{ a }}"));
    visitor.press("Next", &[("a", "\u{F0123}")]);
    std::thread::scope(|scope| {
        (0..3).for_each(|_| drop(scope.spawn(|| assert_eq!(visitor.download(0).status, 200))))
    });
    assert_eq!(visitor.download(0).status, 200);
    assert_eq!(gateway.log().matches("a PDF shows boxes").count(), 1);
}
