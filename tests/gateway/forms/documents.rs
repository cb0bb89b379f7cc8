//! Output pages and static files, as downloads.

use std::process::Command;

use proptest::{prelude::*, test_runner::TestRunner};

use super::*;

fn offering(formats: &[&str], groups: &str) -> String {
    let outputs: String = formats.iter().map(|format| format!("      - download: {format}\n")).collect();
    let pages: String =
        formats.iter().map(|id| format!("  - {{ id: {id}, type: {id}, groups: [{groups}] }}\n")).collect();
    one_page(&["{ field: a, type: textarea, label: A }"], &format!("{outputs}outputPages:\n{pages}"))
}

#[test]
fn any_answer_stays_text_in_every_format() {
    let (gateway, _site) = serve(&["--form-rate-limit", "1000"]);
    let groups = "{ columns: [[{ field: a }], [{ text: '{{ a }}' }], [{ html: '<i title=\"{{ a }}\">{% autoescape false %}{{ a }}{% endautoescape %}</i>' }]] }";
    gateway.form("f", &offering(&["xml", "html", "text"], groups));
    let config = ProptestConfig {
        cases: 40,
        rng_seed: prop::test_runner::RngSeed::Fixed(555),
        failure_persistence: None,
        ..Default::default()
    };
    let answers = "x(<i>|</|&amp;|]]>|\\{\\{ 1 }}|###COLUMN1###|[\"'<>&é😀\u{0}\u{B}\u{FFFF}]){0,8}x";
    let check = |typed: String| {
        let mut visitor = Visitor::at(&gateway, "f");
        let [xml, html, text] = [0, 1, 2].map({
            let visitor = visitor.press("Next", &[("a", &typed)]).clone();
            move |index| visitor.download(index).text()
        });
        let typed = typed.replace(['\u{0}', '\u{B}', '\u{FFFF}'], "");
        let xml = roxmltree::Document::parse(&xml).unwrap();
        assert_eq!(
            xml.root_element().children().map(|node| node.text().unwrap()).collect::<Vec<_>>(),
            [&typed; 3]
        );
        visitor.html = html;
        assert_eq!(visitor.texts("td"), [&format!("A{typed}"), &typed, &typed].map(String::clone));
        assert_eq!(
            visitor.all("i", |element| element.attr("title").unwrap().to_owned()),
            std::slice::from_ref(&typed)
        );
        assert_eq!(text, format!("A: {typed}\t{typed}\t<i title=\"{typed}\">{typed}</i>\n"));
        Ok(())
    };
    TestRunner::new(config).run(&answers, check).unwrap();
}

#[test]
fn a_pdf_keeps_accents_and_markup_as_text_and_its_table_runs_on() {
    let (gateway, site) = serve(&[]);
    let table = "<table><thead><tr><th>Heading</th></tr></thead>{% for n in range(60) %}<tr><td>row {{ n }}</td></tr>{% endfor %}</table>";
    let mut visitor = gateway
        .form("f", &offering(&["pdf"], &format!("{{ columns: [[{{ field: a }}, {{ html: '{table}' }}]] }}")));
    let typed = "Zoë Łódź <script>x</script> onload=1 javascript:a $b$ € &lt;";
    let reply = visitor.press("Next", &[("a", typed)]).download(0);
    assert_eq!(reply.header("content-type"), "application/pdf");
    site.write("out.pdf", reply.bytes);
    let text = succeed(Command::new(program("pdftotext")).arg(site.path("out.pdf")).arg("-"));
    let sheets: Vec<_> = text.split_terminator('\u{C}').collect();
    assert_has(sheets[0], typed);
    assert!(sheets.len() > 1 && sheets.iter().all(|sheet| sheet.contains("Heading")), "{text}");
    assert_has(sheets[sheets.len() - 1], "row 59");
}

#[test]
fn files_and_templated_documents_download_under_safe_names() {
    let (gateway, _site) = serve(&[]);
    let more = "      - download: terms
      - download: order
      - { download: terms, condition: false }
files: [{ id: terms, name: terms.bin, base64: AP8= }]
outputPages:
  - id: order
    type: xml
    fileName: '{{ a }}'
    template: '<order by=\"{{ a }}\"><!-- ###GROUP1### --><n>###COLUMN1###</n><!-- ###GROUP1### --></order>'
    groups: [{ columns: [[{ field: twice, label: '', input: a * 2 }]] }]";
    let mut visitor = gateway.form("f", &one_page(&["{ field: a }"], more));
    assert_eq!(
        visitor.press("Next", &[("a", "é\"/")]).texts(".downloads a"),
        ["Download terms.bin", "Download é__.xml"]
    );
    assert_eq!(visitor.download(0).bytes, [0, 255]);
    let order = visitor.download(1);
    assert_eq!(order.text(), "<order by=\"é&quot;/\"><n>é&quot;/é&quot;/</n></order>");
    assert_has(
        order.header("content-disposition"),
        "attachment; filename=\"e__.xml\"; filename*=UTF-8''%C3%A9",
    );
}
