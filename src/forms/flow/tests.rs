use super::{Outcome, Turn};
use crate::forms::{
    Repository,
    compile::compile,
    model::Form,
    post::Post,
    receipt::{INPUT, Receipt},
    sheet::Progress,
    visit::Visit,
    wording::Message,
};

const BOOKING: &str = "title: T
pages:
  - { id: who, groups: [{ columns: [[{ field: seats, type: number, required: true }, { button: next }]] }] }
  - { id: bus, condition: seats > 9, groups: [{ columns: [[{ field: plate }, { button: next }]] }] }
  - { id: check, summary: true, outputs: [{ store: true }] }";

fn begin() -> (Form, Visit) {
    let form = compile(BOOKING, &Repository::default(), None).form.unwrap();
    (form, Visit { id: "id".into(), trail: vec!["who".into()], ..Visit::default() })
}

/// What the current page posts with these values.
fn post(form: &Form, visit: &Visit, view: &str, values: &str) -> Post {
    let progress = Progress::of(form, visit);
    let receipt = Receipt::of(visit, &progress, progress.sheets.last().unwrap(), view);
    let mut post = Post::parse(format!("_page={}&{values}", visit.page()).as_bytes());
    post.values.push((INPUT.into(), receipt.0));
    post
}

/// The notice, and what is stored.
fn take(form: &Form, visit: &mut Visit, post: &Post) -> (Option<Message>, Option<String>) {
    let mut turn = Turn::new(form, visit);
    let notice = if let Outcome::Stay(remarks) = turn.take(post) { remarks.notice } else { None };
    let entries = turn.consequences.run.entries;
    (notice, entries.map(|all| all.iter().map(|it| it.answer.text()).collect::<Vec<_>>().join(" ")))
}

fn step(form: &Form, visit: &mut Visit, values: &str) -> Option<String> {
    let post = post(form, visit, &visit.views.len().to_string(), values);
    take(form, visit, &post).1
}

#[test]
fn a_wrong_answer_is_kept_and_stops_the_visit() {
    let (form, mut visit) = begin();
    step(&form, &mut visit, "seats=many");
    assert_eq!((visit.page(), visit.answers["seats"].text()), ("who", "many".into()));
}

#[test]
fn the_answers_of_a_page_that_is_no_longer_passed_are_not_stored() {
    let (form, mut visit) = begin();
    for values in ["seats=12", "plate=B1", "_change=who", "seats=2"] {
        assert_eq!(step(&form, &mut visit, values), None);
    }
    assert_eq!(visit.trail, ["who", "check"]);
    assert_eq!(step(&form, &mut visit, "").as_deref(), Some("2"));
}

#[test]
fn a_summary_confirms_only_what_it_showed() {
    let (form, mut visit) = begin();
    let other_tab = post(&form, &visit, "b", "seats=9");
    step(&form, &mut visit, "seats=1");
    let confirmation = post(&form, &visit, "a", "");
    take(&form, &mut visit, &other_tab);
    assert_eq!(take(&form, &mut visit, &confirmation), (Some(Message::AnswersChanged), None));
}

#[test]
fn a_repeated_confirmation_stores_once() {
    let (form, mut visit) = begin();
    step(&form, &mut visit, "seats=1");
    let confirmation = post(&form, &visit, "a", "");
    assert_eq!(take(&form, &mut visit, &confirmation), (None, Some("1".into())));
    assert_eq!(take(&form, &mut visit, &confirmation), (Some(Message::AlreadySent), None));
}
