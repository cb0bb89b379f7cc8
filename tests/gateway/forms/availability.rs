//! `opensAt`, `closesAt`, `maxSubmissions` and the spam check.

use super::*;

#[test]
fn the_last_places_are_exact_across_two_instances() {
    let site = Site::new(&even_tree(&[1]));
    for store in [site.url("writer"), "sqlite://t3gate.db".into()] {
        let gateways = [0, 1].map(|_| site.serve(&["--store-url", &store]));
        let mail = "      - email: { to: a@example.org, subject: S, text: T }\nmaxSubmissions: 5";
        gateways[0].form("f", &one_page(&["{ field: a }"], mail));
        let mut visitors: Vec<_> = (0..16).map(|index| Visitor::at(&gateways[index % 2], "f")).collect();
        std::thread::scope(|scope| {
            for visitor in &mut visitors {
                scope.spawn(|| visitor.press("Next", &[("a", "x")]).status);
            }
        });
        let count = |status| visitors.iter().filter(|visitor| visitor.status == status).count();
        assert_eq!(
            [count(200), count(403), gateways[0].stored("f").len(), gateways[0].outbox().len()],
            [5, 11, 5, 5]
        );
        assert_has(&Visitor::at(&gateways[1], "f").notice(), "All places are taken");
    }
}

#[test]
fn who_has_a_place_can_finish_and_a_deletion_frees_it() {
    let (gateway, _site) = serve(&[]);
    let store = "outputs: [{ store: true }]";
    let text = pages(&[
        ("one", store, "{ field: a }, { button: next }"),
        ("two", store, "{ field: b }, { button: next }"),
    ]);
    let mut visitor = gateway.form("f", &format!("{text}maxSubmissions: 1"));
    visitor.press("Next", &[("a", "1")]);
    assert_eq!(Visitor::at(&gateway, "f").status, 403);
    assert_eq!(visitor.press("Next", &[("b", "2")]).status, 200);
    assert_eq!(gateway.stored("f"), ["a=1 b=2"]);
    gateway.mutate("deleteSubmission(id: \"1\")");
    assert_eq!(Visitor::at(&gateway, "f").status, 200);
}

#[test]
fn the_latest_revision_closes_the_form_for_everybody() {
    let (gateway, _site) = serve(&[]);
    let text = |more| one_page(&["{ field: a, required: true }"], more);
    assert_has(
        &gateway.form("f", &text("opensAt: 2999-05-01 09:00")).notice(),
        "opens on May 1, 2999, 09:00",
    );
    gateway.save("update", "Form", "f", &text("closesAt: 2999-05-01"));
    let (mut late, mut early) = (Visitor::at(&gateway, "f"), Visitor::at(&gateway, "f"));
    late.press("Next", &[]);
    let mut second_click = early.clone();
    early.press("Next", &[("a", "early")]);
    gateway.save("update", "Form", "f", &text("closesAt: 2001-01-01T00:00Z"));
    assert_has(&late.press("Next", &[("a", "late")]).notice(), "is closed");
    assert_has(&second_click.press("Next", &[("a", "early")]).notice(), "already been sent");
    assert_eq!(gateway.stored("f"), ["a=early"]);
    assert_has(&gateway.findings(&text("opensAt: tomorrow")), "9: write a moment");
    assert_has(
        &gateway.findings(&text("opensAt: 2030-01-02\nclosesAt: 2030-01-01")),
        "10: `closesAt` must be after",
    );
}

#[test]
fn without_a_proof_of_work_the_visitor_waits_and_loses_nothing() {
    let (gateway, site) = serve(&[]);
    let mut visitor = gateway.form("f", &one_page(&["{ field: a }"], "spamCheck: true"));
    for _ in 0..2 {
        assert_has(&visitor.press("Next", &[("a", "x"), ("_proof", "wrong")]).notice(), "not been sent yet");
        site.store()
            .execute(
                "UPDATE t3gate_visits SET body = json_set(body, '$.waiting_since', unixepoch() + 60)",
                [],
            )
            .unwrap();
    }
    assert_eq!(gateway.stored("f"), [""; 0]);
    site.store()
        .execute("UPDATE t3gate_visits SET body = json_set(body, '$.waiting_since', unixepoch() - 5)", [])
        .unwrap();
    visitor.press("Next", &[]);
    assert_eq!(gateway.stored("f"), ["a=x"]);
}
