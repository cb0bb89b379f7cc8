//! Buttons, and where they lead.

use super::{Compiler, data_url, literal};
use crate::{
    forms::{
        definition::{Action, Element, Event, Text},
        model::{Button, Content, Effect, Image},
        wording::Message,
    },
    store::check_name,
    text::yaml::At,
};

impl Compiler<'_> {
    pub(super) fn button(&mut self, action: Action, source: &At<Element>) -> Option<Content> {
        let label = match action {
            Action::First => Message::First,
            Action::Previous => Message::Previous,
            Action::Next | Action::GotoPage | Action::GotoUrl | Action::GotoForm => Message::Next,
            Action::Last => Message::Last,
            Action::Reload => Message::Reload,
            Action::Resume => Message::Resume,
            Action::Clear => Message::Clear,
            Action::Reset => Message::Reset,
        };
        let label = source
            .label
            .as_ref()
            .map(|own| self.template(own))
            .unwrap_or_else(|| literal(self.wording.say(label)));
        Some(Content::Button(Box::new(Button {
            number: self.parts,
            effect: self.effect(action, source)?,
            image: source.image.as_ref().and_then(|id| self.image(id, source)),
            scripts: self.scripts(source.scripts.as_deref().unwrap_or_default(), Event::Click, None),
            action,
            label,
        })))
    }

    /// A Back or Next button that the definition does not spell out.
    pub(super) fn plain_button(&mut self, action: Action, label: Message) -> Content {
        self.parts += 1;
        let effect = if action == Action::Previous { Effect::Previous } else { Effect::Next };
        let label = literal(self.wording.say(label));
        Content::Button(Box::new(Button {
            number: self.parts,
            action,
            effect,
            label,
            image: None,
            scripts: Vec::new(),
        }))
    }

    fn effect(&mut self, action: Action, source: &At<Element>) -> Option<Effect> {
        let submits = source.submit.unwrap_or(action != Action::Resume);
        Some(match (action, &source.page, &source.form, &source.url) {
            (Action::First, None, None, None) => Effect::First,
            (Action::Previous, None, None, None) => Effect::Previous,
            (Action::Next, None, None, None) => Effect::Next,
            (Action::Last, None, None, None) => Effect::Last,
            (Action::Reload, None, None, None) => Effect::Reload,
            (Action::Reset, None, None, None) => Effect::Reset,
            (Action::Resume, None, None, None) => Effect::Resume,
            (Action::Clear, None, None, None) => match &source.fields {
                Some(names) => {
                    names.iter().for_each(|name| self.refer_to_field(name, name.position));
                    Effect::Clear(names.iter().map(|name| name.value.clone()).collect())
                }
                None => Effect::Restart,
            },
            (Action::GotoPage, Some(id), None, None) => Effect::Goto(self.page_index(id)?),
            (Action::GotoUrl, None, None, Some(url)) => {
                // The host must be written out, or an answer could lead the visitor anywhere.
                let fixed = url.split('{').next().unwrap_or_default();
                let is_web = url::Url::parse(fixed).is_ok_and(|url| url.scheme().starts_with("http"));
                if !is_web || (fixed.len() < url.len() && fixed.matches('/').count() < 3) {
                    self.error(
                        url.position,
                        "`url` must start with a written-out https://host/ or http://host/",
                    );
                }
                Effect::Leave { url: self.template(url), submits }
            }
            (Action::GotoForm, None, Some(form), None) | (Action::Resume, _, Some(form), None) => {
                check_name(form, "form").unwrap_or_else(|refusal| self.error(form.position, refusal.message));
                source.page.iter().for_each(|id| self.check_id(id));
                self.check_form_exists(form);
                let query = match (action, &source.page) {
                    (Action::GotoForm, _) => "?_page=".into(),
                    (_, Some(id)) => format!("?_page={}", id.value),
                    (_, None) => String::new(),
                };
                Effect::Leave { url: literal(&format!("{}{query}", form.value)), submits }
            }
            _ => {
                let rule = match action {
                    Action::GotoPage => "takes a `page`, and no `form` or `url`",
                    Action::GotoUrl => "takes a `url`, and no `page` or `form`",
                    Action::GotoForm => "takes a `form`, and no `page` or `url`",
                    Action::Resume => "takes no `url`, and a `page` only together with a `form`",
                    _ => "takes no `page`, `form` or `url`",
                };
                self.error(source.position, format!("this button {rule}"));
                return None;
            }
        })
    }

    fn page_index(&mut self, id: &Text) -> Option<usize> {
        let pages = &self.source.pages;
        let index = pages.iter().position(|page| page.id.value == id.value);
        if index.is_none() && !self.lacks_form() {
            self.unknown("page", id, pages.iter().map(|page| page.id.as_str()));
        }
        index
    }

    fn image(&mut self, id: &Text, source: &Element) -> Option<Image> {
        let url =
            self.files.get(&id.value).filter(|file| file.media_type().starts_with("image/")).map(data_url);
        if url.is_none() && !self.lacks_form() {
            self.unknown("image file", id, self.source.files.iter().map(|file| file.id.as_str()));
        }
        Some(Image { url: url?, width: source.width.map(|it| it.0), height: source.height.map(|it| it.0) })
    }
}
