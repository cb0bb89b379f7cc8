use minijinja::Value;
use proptest::prelude::*;

use super::{
    environment::{Formatting, OutputMode, environment},
    rewrite::rewrite_template,
    scope::Scope,
    snippet::{Expression, Snippet, Template},
};
use crate::{
    forms::locale::FormLanguage,
    text::{Diagnostics, Position},
};

fn scope(language: FormLanguage) -> Scope {
    let values: [(_, Value); 7] = [
        ("a", 0.3.into()),
        ("b", 0.6.into()),
        ("n", ().into()),
        ("year", 2027.into()),
        ("day", "2027-05-01".into()),
        ("code", "2027-06-01".into()),
        ("lines", "<1>\n2".into()),
    ];
    let formatting = Formatting { language, dates: ["day".into()].into(), ..Formatting::default() };
    Scope::new(values.map(|(name, value)| (name.into(), value)).into(), ["n".into()].into(), formatting)
}

fn snippet(source: &str) -> Snippet {
    Snippet::new(source, Position::START)
}

#[track_caller]
fn render(scope: &Scope, source: &str, mode: OutputMode) -> String {
    let text = scope.render(&Template(snippet(source)), mode);
    assert_eq!(scope.take_errors(), Diagnostics::default(), "{source}");
    text
}

#[test]
fn numbers_compare_as_they_print() {
    let scope = scope(FormLanguage::En);
    for source in [
        "a + b == 0.9",
        "not 0.9 != a+b and (a + b >= 0.9) and not a + b < 0.9",
        "0.9 <= a + b <= 0.9",
        "a + b in [0.9] and not (a + b not in [0.9])",
        "((a + b) * 10) | int == 9",
        "1234567890.1 + 0.2 == 1234567890.3",
        "1 / 3 * 3 == 1",
        "[a, b, n] | sum == 0.9",
        "0.9 in [a + b] and day | plain == '2027-05-01' and a | plain | length == 3",
    ] {
        assert!(scope.is_satisfied(Some(&Expression(snippet(source)))), "{source}");
    }
    assert!(!scope.is_satisfied(Some(&Expression(snippet("0.9 - (a + b)")))));
    assert_eq!(render(&scope, "{% if a + b == 0.9 %}{{ a + b - 0.9 }}{% endif %}", OutputMode::Text), "0");
}

#[test]
fn an_unanswered_number_is_zero_only_in_a_calculation() {
    for (source, text) in [
        ("[{{ n }}] {{ n * 2 }} {{ 1 + n }} {{ -n }} {{ gone - 1 }}", "[] 0 1 0 -1"),
        ("{{ -(n) }} {{ -n | abs }} {{ a | round(n) }}", "0 0 0"),
        ("{{ (n * 2) ~ '/' ~ n }} {{ n ~ '/' ~ n * 2 }}", "0/ /0"),
        ("{{ (n if a else 1) + 1 }} {{ n is none }} {{ n | default(5, true) * 2 }}", "1 true 10"),
        ("{{ n | round }} {{ '%d' | format(n) }} {% for i in range(n) %}x{% endfor %}[{{ n }}]", "0 0 []"),
        ("{% set t = n + 2 %}{{ t }} {{ n == 0 }} {{ year is gt -1 }} {{ -2 | abs + n }}", "2 false true 2"),
    ] {
        assert_eq!(render(&scope(FormLanguage::En), source, OutputMode::Text), text);
    }
}

#[test]
fn people_read_their_language_and_programs_what_is_stored() {
    let mut german = scope(FormLanguage::De);
    let source = "{{ a }} {{ year }} {{ day }} {{ code }} {{ day | plain }} https://x.example/{{ day }}/{{ a }} {{ a }}";
    assert_eq!(
        render(&german, source, OutputMode::Text),
        "0,3 2027 1. Mai 2027 2027-06-01 2027-05-01 https://x.example/2027-05-01/0.3 0,3"
    );
    let source = "<style>i{x:{{ a }}}</style><i title='>{{ lines }}' x={{ a }}>it's {{ a }} {{ lines }}</i>";
    assert_eq!(
        render(&german, source, OutputMode::Html),
        "<style>i{x:0.3}</style><i title='>&lt;1&gt;\n2' x=0.3>it's 0,3 &lt;1&gt;<br>2</i>"
    );
    assert_eq!(render(&german, "{{ a }} {{ day }}", OutputMode::Name), "0.3 2027-05-01");
    german.formatting.is_program = true;
    assert_eq!(render(&german, "{{ a }} {{ day }} {{ a | money }}", OutputMode::Text), "0.3 2027-05-01 0,30");
}

#[test]
fn what_is_captured_or_part_of_a_link_stays_as_it_is_stored() {
    for (source, text) in [
        ("{% set x %}{{ a }}{% endset %}{{ x | float * 2 }} {{ a }}", "0,6 0,3"),
        (
            "{% macro m() %}{{ a }} {{ day }}{% endmacro %}{% set v = 1 %}{{ m() }} {{ b }}",
            "0.3 2027-05-01 0,6",
        ),
        (
            "www.x.example/{{ a }} /p?d={{ day }}&a={{ a }} Why? {{ a }}",
            "www.x.example/0.3 /p?d=2027-05-01&a=0.3 Why? 0,3",
        ),
    ] {
        assert_eq!(render(&scope(FormLanguage::De), source, OutputMode::Text), text);
    }
    let source = "{{ (day | date('short'))[:4] }} {{ day | date('short') | trim }}";
    assert_eq!(render(&scope(FormLanguage::En), source, OutputMode::Text), "2027 2027-05-01");
}

#[test]
fn filters_write_numbers_money_and_dates() {
    let source = "{{ 1234.5 | number }}|{{ 1.005 | number(2) }}|{{ -1234.5 | money('€') }}|{{ 2 | money('CHF') }}|\
        {{ code | date }}|{{ day | date('short') }}|{{ day | date('full') }}|{{ n | money('€') }}{{ n | date }}";
    for (language, text) in [
        (FormLanguage::En, "1,234.5|1.01|-€1,234.50|CHF 2.00|June 1, 2027|2027-05-01|Saturday, May 1, 2027|"),
        (FormLanguage::De, "1.234,5|1,01|-1.234,50 €|2,00 CHF|1. Juni 2027|01.05.2027|Samstag, 1. Mai 2027|"),
        (FormLanguage::Nl, "1.234,5|1,01|€ -1.234,50|CHF 2,00|1 juni 2027|01-05-2027|zaterdag 1 mei 2027|"),
    ] {
        assert_eq!(render(&scope(language), source, OutputMode::Text).replace('\u{A0}', " "), text);
    }
}

fn expression() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(vec!["1", "2", "year", "day", "'é'", "true", "[1, 2]", "-year"]);
    let shapes = "(@ (\\+|-|\\*|//|~|==|<|in|not in|and|or) @|@(\\+|-|>=)@|\\(@\\)|not @|-@|@ if @ else @|@\\|(abs|int|length|string)|\
        @ is (not )?(odd|none|in \\[1\\]|gt -1)|@\\[@:@\\]|\\[@, @\\]\\|sum|\\{'k': @\\}\\.k|range\\(@\\)\\|length|dict\\(k=@\\)\\.k|\
        '%s'\\|format\\(@\\)|range\\(\\*\\[@\\]\\)\\|length)";
    leaf.prop_map(String::from).prop_recursive(4, 12, 3, move |inner| {
        (shapes, [inner.clone(), inner.clone(), inner])
            .prop_map(|(shape, parts)| parts.iter().fold(shape, |text, part| text.replacen('@', part, 1)))
    })
}

proptest! {
    #![proptest_config(crate::testing::seeded(3000))]

    #[test]
    fn the_rewriting_changes_no_other_result(source in expression()) {
        let scope = scope(FormLanguage::En);
        let template = format!("{{% for i in [1] if {source} %}}{{% set v = {source} %}}{{{{ v }}}}{{% endfor %}}<a {{{{ {source} }}}}>");
        let context = Value::from_dyn_object(scope.values.clone());
        if let Ok(expected) = environment(OutputMode::Html).render_str(&template, context) {
            let rewritten = rewrite_template(&template, OutputMode::Html);
            let actual = environment(OutputMode::Html).render_str(&rewritten, Value::from_dyn_object(scope.values));
            prop_assert_eq!(actual.ok(), Some(expected), "{}", rewritten);
        }
    }
}
