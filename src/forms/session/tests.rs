use super::{evaluation::Evaluation, state::FormSession};
use crate::forms::{
    definition::{Repository, compile_form},
    values::Answer,
};

/// The active fields of a German page with these groups, each formatted for people.
fn answered(groups: &str, answers: &[(&str, &str)]) -> String {
    let text = format!("title: T\nlanguage: de\npages: [{{ id: one, groups: [{groups}] }}]");
    let form = compile_form(&text, &Repository::default(), None).form.unwrap();
    let answers = answers.iter().map(|(name, text)| ((*name).into(), Answer::Text((*text).into()))).collect();
    let evaluation = Evaluation::of(
        &form,
        &FormSession { history: vec!["one".into()], answers, ..FormSession::default() },
    );
    let all = evaluation.answered().into_iter().map(|(_, evaluated_field)| {
        format!("{}={}", evaluated_field.field.name, evaluation.display_text(evaluated_field))
    });
    all.collect::<Vec<_>>().join(" ")
}

#[test]
fn a_false_condition_removes_a_field_and_what_depends_on_it() {
    let groups = "{ columns: [[{ field: a }, { field: b, condition: a }, { field: c, condition: b }]] }";
    assert_eq!(answered(groups, &[("a", "1"), ("b", "2"), ("c", "3")]), "a=1 b=2 c=3");
    assert_eq!(answered(groups, &[("b", "2"), ("c", "3")]), "a=");
}

#[test]
fn an_emptied_column_takes_its_group_along() {
    let groups = "{ columns: [[{ field: a }]] }, { columns: [[{ field: b, condition: a }], [{ field: c }]] }";
    assert_eq!(answered(groups, &[("c", "3")]), "a=");
}

#[test]
fn a_closed_subform_keeps_its_answers_out() {
    let groups = "{ columns: [[{ field: a, scripts: [{ preset: subform, values: [x], groups: [g] }] }]] }, \
        { id: g, columns: [[{ field: b }]] }";
    assert_eq!(answered(groups, &[("a", "x"), ("b", "2")]), "a=x b=2");
    assert_eq!(answered(groups, &[("a", "y"), ("b", "2")]), "a=y");
}

#[test]
fn a_sum_may_stand_above_its_parts_and_takes_no_posted_value() {
    let groups = "{ columns: [[{ field: sum, type: static, input: a + b }, { field: a, type: number }, { field: b, type: number }]] }";
    assert_eq!(answered(groups, &[("sum", "1"), ("a", "0.1"), ("b", "0.2")]), "sum=0,3 a=0,1 b=0,2");
    assert_eq!(answered(groups, &[("a", "2")]), "sum=2 a=2 b=");
}
