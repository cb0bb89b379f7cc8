//! Compiles a form for the designer's canvas: despite its errors, without its conditions, and with the path of
//! each group. No visitor ever gets the result.

use serde_json::{Value as Json, json};

use super::compiler::{Compiler, empty_element, literal};
use crate::{
    forms::{
        definition::{
            model::{ElementContent, Form, FormPage, Group, OptionLists},
            repository::Repository,
            source::{FormDefinition, GroupDefinition, OutputFormat, PageDefinition, check_size},
        },
        template::Template,
    },
    text::yaml::{self, Located, Number},
};

/// How many keys that do not fit the format are left out before the text counts as unreadable.
const MAX_LEFT_OUT: usize = 10;
const PLAIN_TEXT_STYLES: &str = "body{font-family:monospace}";

pub struct CanvasForm {
    pub form: Form,
    /// All that can be translated, without the built-in messages.
    pub texts: Vec<String>,
}

/// `None` if the text is not YAML, or has no pages.
pub fn compile_canvas(text: &str, repository: &Repository, lists: &OptionLists) -> Option<CanvasForm> {
    let mut source = parse_what_fits(text)?;
    for page in &mut source.pages.value {
        show_one_row(&mut page.groups);
    }
    let mut compiler = Compiler::new(&source, repository, None, source.language, lists);
    compiler.translator.notes_texts = true;
    let mut form = compiler.form_despite_errors();
    let has_errors = compiler.diagnostics.has_errors();
    let mut texts = compiler.translator.into_texts();
    texts.extend(source.messages.values().cloned());
    let both = [
        ("pages", &mut form.pages, &source.pages.value),
        ("outputPages", &mut form.output_pages, &source.output_pages),
    ];
    for (key, pages, sources) in both {
        for (index, (page, source)) in pages.iter_mut().zip(sources).enumerate() {
            prepare_page(page, source, &format!("{key}.{index}"), has_errors);
        }
    }
    (!form.pages.is_empty()).then(|| CanvasForm { form, texts: texts.into_iter().collect() })
}

fn parse_what_fits(text: &str) -> Option<FormDefinition> {
    check_size(text).ok()?;
    let mut text = text.to_owned();
    for _ in 0..=MAX_LEFT_OUT {
        let position = match yaml::parse(&text) {
            Ok(source) => return Some(source),
            Err(error) => error.position,
        };
        let tree = yaml::parse_tree(&text).ok()?;
        let mut json = tree.to_json();
        leave_out(&mut json, &tree.path_at(position))?;
        text = yaml::to_yaml(&json);
    }
    None
}

/// An item of a list is emptied, so that those after it keep their paths.
fn leave_out(json: &mut Json, path: &[String]) -> Option<()> {
    match (json, path) {
        (Json::Object(map), [key]) => map.shift_remove(key).map(drop),
        (Json::Object(map), [key, rest @ ..]) => leave_out(map.get_mut(key)?, rest),
        (Json::Array(items), [index, rest @ ..]) => {
            let item = items.get_mut(index.parse::<usize>().ok()?)?;
            (*item != json!({})).then_some(())?;
            leave_out(item, rest).or_else(|| {
                *item = json!({});
                Some(())
            })
        }
        _ => None,
    }
}

/// A second possible row keeps the button that adds one.
fn show_one_row(groups: &mut [Located<GroupDefinition>]) {
    for Located { value: group, .. } in groups {
        if let Some(Located { value: repeat, .. }) = &mut group.repeat {
            repeat.min = None;
            repeat.max = Some(Number(repeat.max.map_or(2, |max| max.0.clamp(1, 2))));
        }
        show_one_row(&mut group.groups);
    }
}

fn prepare_page(page: &mut FormPage, source: &PageDefinition, path: &str, has_errors: bool) {
    // A summary comes first, and is not written as a group.
    let written = page.groups.iter_mut().skip(source.summary.into());
    add_paths(written, &source.groups, path);
    page.condition = None;
    page.subforms.clear();
    if matches!(page.format, OutputFormat::Text | OutputFormat::Xml) {
        (page.format, page.template, page.css) = (OutputFormat::Html, None, PLAIN_TEXT_STYLES.into());
    }
    let mut templates: Vec<_> = page.title.iter_mut().collect();
    for group in &mut page.groups {
        show_everything(group, &mut templates);
    }
    for broken in templates.into_iter().filter(|it| has_errors && it.check_template().is_err()) {
        *broken = literal(&broken.source);
    }
}

fn add_paths<'a>(
    groups: impl IntoIterator<Item = &'a mut Group>,
    sources: &[Located<GroupDefinition>],
    parent: &str,
) {
    for (index, (group, source)) in groups.into_iter().zip(sources).enumerate() {
        let path = format!("{parent}.groups.{index}");
        group.path = Some(path.clone());
        if source.shortcut.is_some() || source.item.is_some() {
            continue;
        }
        let content = if source.repeat.is_some() { group.groups.first_mut() } else { Some(group) };
        if let Some(content) = content {
            content.columns_path = Some(format!("{path}.columns"));
            add_paths(&mut content.groups, &source.groups, &path);
        }
    }
}

/// Also collects the group's templates.
fn show_everything<'a>(group: &'a mut Group, templates: &mut Vec<&'a mut Template>) {
    group.condition = None;
    if group.groups.is_empty() && group.columns.is_empty() {
        group.columns.push(Vec::new());
    }
    for column in group.columns.iter_mut().filter(|column| column.is_empty()) {
        column.push(empty_element());
    }
    templates.extend(&mut group.title);
    for element in group.columns.iter_mut().flatten() {
        element.condition = None;
        match &mut element.content {
            ElementContent::Field(instances) => {
                // The last instance is usually the one for everybody else.
                instances.drain(..instances.len().saturating_sub(1));
                for field in instances {
                    field.condition = None;
                    templates.extend(field.label.iter_mut().chain(&mut field.help));
                }
            }
            ElementContent::Button(button) => templates.push(&mut button.label),
            ElementContent::Text(text) | ElementContent::Html(text) => templates.push(text),
            ElementContent::Summary => {}
        }
    }
    for inner in &mut group.groups {
        show_everything(inner, templates);
    }
}
