use super::navigation::{NextStep, Transition};
use crate::forms::{
    definition::{Form, Repository, compile_form},
    locale::Message,
    runtime::links::Links,
    session::{Evaluation, FormSession, ShownFields},
    values::{Post, params},
};

const BOOKING: &str = "title: T
pages:
  - { id: who, groups: [{ columns: [[{ field: seats, type: number, required: true }, { button: next }]] }] }
  - { id: bus, condition: seats > 9, groups: [{ columns: [[{ field: plate }, { button: next }]] }] }
  - { id: check, summary: true, outputs: [{ store: true }] }";

fn begin() -> (Form, FormSession) {
    let form = compile_form(BOOKING, &Repository::default(), None).form.unwrap();
    (form, FormSession { id: "id".into(), history: vec!["who".into()], ..FormSession::default() })
}

/// What the current page posts with these values.
fn post(form: &Form, session: &FormSession, view: &str, values: &str) -> Post {
    let evaluation = Evaluation::of(form, session);
    let shown_fields = ShownFields::of(session, &evaluation, evaluation.pages.last().unwrap(), view);
    let mut post = Post::parse(format!("_page={}&{values}", session.page()).as_bytes());
    post.values.push((params::SHOWN.into(), shown_fields.0));
    post
}

/// Returns the notice and the stored answers.
fn apply(form: &Form, session: &mut FormSession, post: &Post) -> (Option<Message>, Option<String>) {
    let links = Links { key: &cookie::Key::generate(), form: "f", public_url: None };
    let mut transition = Transition::new(form, session, &links);
    let notice = if let NextStep::Stay(feedback) = transition.apply(post) { feedback.notice } else { None };
    let entries = transition.writes.run.results.entries;
    (notice, entries.map(|all| all.iter().map(|it| it.answer.text()).collect::<Vec<_>>().join(" ")))
}

fn step(form: &Form, session: &mut FormSession, values: &str) -> Option<String> {
    let post = post(form, session, &session.posted_views.len().to_string(), values);
    apply(form, session, &post).1
}

#[test]
fn an_invalid_answer_is_kept_and_blocks_the_page() {
    let (form, mut session) = begin();
    step(&form, &mut session, "seats=many");
    assert_eq!((session.page(), session.answers["seats"].text()), ("who", "many".into()));
}

#[test]
fn the_answers_of_a_page_that_is_no_longer_passed_are_not_stored() {
    let (form, mut session) = begin();
    for values in ["seats=12", "plate=B1", "_change=who", "seats=2"] {
        assert_eq!(step(&form, &mut session, values), None);
    }
    assert_eq!(session.history, ["who", "check"]);
    assert_eq!(step(&form, &mut session, "").as_deref(), Some("2"));
}

#[test]
fn a_summary_confirms_only_what_it_showed() {
    let (form, mut session) = begin();
    let other_tab = post(&form, &session, "b", "seats=9");
    step(&form, &mut session, "seats=1");
    let confirmation = post(&form, &session, "a", "");
    apply(&form, &mut session, &other_tab);
    assert_eq!(apply(&form, &mut session, &confirmation), (Some(Message::AnswersChanged), None));
}

#[test]
fn a_repeated_confirmation_stores_once() {
    let (form, mut session) = begin();
    step(&form, &mut session, "seats=1");
    let confirmation = post(&form, &session, "a", "");
    assert_eq!(apply(&form, &mut session, &confirmation), (None, Some("1".into())));
    assert_eq!(apply(&form, &mut session, &confirmation), (Some(Message::AlreadySent), None));
}
