//! Several files in one field, and uploads judged by their content.

use super::*;

#[test]
fn uploads_add_up_and_each_can_be_removed() {
    let (gateway, _site) = serve(&[]);
    let fields = [
        "{ field: a, required: true }",
        "{ field: u, type: file, multiple: true, maxFiles: 3, accept: [.txt] }",
    ];
    let mut visitor = gateway.form("f", &one_page(&fields, ""));
    visitor.upload("Next", &[], &[("u", "a.txt", b"A"), ("u", "b.txt", b"MZ\0"), ("u", "c.txt", b"C")]);
    assert_has(&visitor.mistakes()[1], "b.txt: This file is not what its name says.");
    visitor.upload("Next", &[], &[("u", "a.txt", b"A"), ("u", "d.txt", b"D"), ("u", "e.txt", b"E")]);
    assert_eq!(visitor.mistakes()[1], "e.txt: Choose at most 3 files.");
    let first = visitor.all("[name=_remove]", |it| it.attr("value").unwrap().to_owned()).remove(0);
    visitor.upload("Next", &[("a", "x"), ("_remove", &first)], &[]);
    assert_eq!(gateway.stored("f"), ["a=x u=a.txt, d.txt"]);
    let file = gateway.admin("{ submission(id: 1) { file(field: \"u\", index: 1) { base64 } } }");
    assert_eq!(file["file"]["base64"], "RA==");
}

#[test]
fn a_picture_may_have_the_name_of_another_accepted_format() {
    let (gateway, _site) = serve(&[]);
    let mut visitor =
        gateway.form("f", &one_page(&["{ field: u, type: file, accept: [.jpg, .png, .pdf] }"], ""));
    let png = b"\x89PNG\r\n\x1A\n";
    assert_eq!(visitor.upload("Next", &[], &[("u", "a.pdf", png)]).status, 422);
    assert_eq!(visitor.upload("Next", &[], &[("u", "a.jpg", png)]).status, 200);
}
