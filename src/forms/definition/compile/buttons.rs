//! Compiles buttons and their targets.

use super::compiler::{Compiler, literal};
use crate::{
    forms::{
        definition::{
            model::{Button, ButtonEffect, ElementContent, Image},
            source::{ButtonAction, ElementDefinition, ScriptEvent, YamlString},
        },
        locale::Message,
        values::params,
    },
    store::check_name,
    text::yaml::Located,
};

impl Compiler<'_> {
    pub(super) fn button(
        &mut self,
        action: ButtonAction,
        source: &Located<ElementDefinition>,
    ) -> Option<ElementContent> {
        let label = match action {
            ButtonAction::First => Message::First,
            ButtonAction::Previous => Message::Previous,
            ButtonAction::Next | ButtonAction::GotoPage | ButtonAction::GotoUrl | ButtonAction::GotoForm => {
                Message::Next
            }
            ButtonAction::Last => Message::Last,
            ButtonAction::Reload => Message::Reload,
            ButtonAction::Resume => Message::Resume,
            ButtonAction::Clear => Message::Clear,
            ButtonAction::Reset => Message::Reset,
            ButtonAction::Later => Message::Later,
        };
        let label = source
            .label
            .as_ref()
            .map(|own| self.template(own))
            .unwrap_or_else(|| literal(self.messages.get(label)));
        Some(ElementContent::Button(Box::new(Button {
            number: self.node_count,
            effect: self.effect(action, source)?,
            image: source.image.as_ref().and_then(|id| self.image(id, source)),
            scripts: self.scripts(source.scripts.as_deref().unwrap_or_default(), ScriptEvent::Click, None),
            action,
            label,
        })))
    }

    /// A Back or Next button that is not written in the definition.
    pub(super) fn plain_button(&mut self, action: ButtonAction, label: Message) -> ElementContent {
        self.node_count += 1;
        let effect =
            if action == ButtonAction::Previous { ButtonEffect::Previous } else { ButtonEffect::Next };
        let label = literal(self.messages.get(label));
        ElementContent::Button(Box::new(Button {
            number: self.node_count,
            action,
            effect,
            label,
            image: None,
            scripts: Vec::new(),
        }))
    }

    fn effect(&mut self, action: ButtonAction, source: &Located<ElementDefinition>) -> Option<ButtonEffect> {
        let submits = source.submit.unwrap_or(action != ButtonAction::Resume);
        Some(match (action, &source.page, &source.form, &source.url) {
            (ButtonAction::First, None, None, None) => ButtonEffect::First,
            (ButtonAction::Previous, None, None, None) => ButtonEffect::Previous,
            (ButtonAction::Next, None, None, None) => ButtonEffect::Next,
            (ButtonAction::Last, None, None, None) => ButtonEffect::Last,
            (ButtonAction::Reload, None, None, None) => ButtonEffect::Reload,
            (ButtonAction::Reset, None, None, None) => ButtonEffect::Reset,
            (ButtonAction::Resume, None, None, None) => ButtonEffect::Resume,
            (ButtonAction::Later, None, None, None) => ButtonEffect::Later,
            (ButtonAction::Clear, None, None, None) => match &source.fields {
                Some(names) => {
                    if self.row.is_some() {
                        self.error(source.position, "a button in a repeating group cannot clear `fields`");
                    }
                    for name in names {
                        self.refer_to_field(name, name.position);
                    }
                    ButtonEffect::Clear(names.iter().map(|name| name.value.clone()).collect())
                }
                None => ButtonEffect::Restart,
            },
            (ButtonAction::GotoPage, Some(id), None, None) => ButtonEffect::Goto(self.page_index(id)?),
            (ButtonAction::GotoUrl, None, None, Some(url)) => {
                // The host must be literal, or an answer could redirect the visitor anywhere.
                let fixed = url.split('{').next().unwrap_or_default();
                let is_web = url::Url::parse(fixed).is_ok_and(|url| url.scheme().starts_with("http"));
                if !is_web || (fixed.len() < url.len() && fixed.matches('/').count() < 3) {
                    self.error(
                        url.position,
                        "`url` must start with a written-out https://host/ or http://host/",
                    );
                }
                ButtonEffect::Leave { url: self.untranslated_template(url), submits }
            }
            (ButtonAction::GotoForm, None, Some(form), None)
            | (ButtonAction::Resume, _, Some(form), None) => {
                check_name(form, "form").unwrap_or_else(|error| self.error(form.position, error.message));
                if let Some(id) = &source.page {
                    self.check_id(id);
                }
                self.check_form_exists(form);
                let query = match (action, &source.page) {
                    (ButtonAction::GotoForm, _) => format!("?{}=", params::PAGE),
                    (_, Some(id)) => format!("?{}={}", params::PAGE, id.value),
                    (_, None) => String::new(),
                };
                ButtonEffect::Leave { url: literal(&format!("{}{query}", form.value)), submits }
            }
            _ => {
                let rule = match action {
                    ButtonAction::GotoPage => "takes a `page`, and no `form` or `url`",
                    ButtonAction::GotoUrl => "takes a `url`, and no `page` or `form`",
                    ButtonAction::GotoForm => "takes a `form`, and no `page` or `url`",
                    ButtonAction::Resume => "takes no `url`, and a `page` only together with a `form`",
                    _ => "takes no `page`, `form` or `url`",
                };
                self.error(source.position, format!("this button {rule}"));
                return None;
            }
        })
    }

    fn page_index(&mut self, id: &YamlString) -> Option<usize> {
        let pages = &self.source.pages;
        let index = pages.iter().position(|page| page.id.value == id.value);
        if index.is_none() && !self.is_standalone_group() {
            self.unknown("page", id, pages.iter().map(|page| page.id.as_str()));
        }
        index
    }

    fn image(&mut self, id: &YamlString, source: &ElementDefinition) -> Option<Image> {
        let url = self.image_url(id)?;
        Some(Image { url, width: source.width.map(|it| it.0), height: source.height.map(|it| it.0) })
    }
}
