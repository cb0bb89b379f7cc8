//! Renders a whole page of a form as HTML.

use serde_json::json;

use super::{
    content::{Content, side_button},
    context::RenderContext,
    controls::id_of,
    frame::{download_list, error_page, heading, html_document},
    markup::Markup,
    tag::tag,
};
use crate::forms::{
    definition::FieldKind,
    locale::{FormLanguage, Message},
    session::{Evaluation, Feedback, page_query},
    values::params,
};

const SCRIPT: &str = include_str!("../../../web/dist/form.js");

/// Renders the last page of the evaluation, which is the current one.
pub fn page(evaluation: &Evaluation<'_>, context: &RenderContext<'_>) -> Markup {
    let form = evaluation.form;
    let Some(evaluated) = evaluation.pages.last() else {
        return error_page(Some(form), Message::NotFound, "");
    };
    let content = Content { evaluation, evaluated, context, messages: &form.messages };
    let title = evaluated.page.title.as_ref().map(|title| evaluation.text(title));
    let main = [
        content.header(title.as_deref()),
        content.feedback(),
        context.confirm_notice(form).map(|text| tag("p").class("notice").text(&text)).unwrap_or_default(),
        download_list(&form.messages, context.downloads()),
        content.form(),
        content.script(),
    ];
    let warning = (!context.feedback.errors.is_empty()).then(|| form.messages.get(Message::Mistakes));
    let title: Vec<_> = [warning, title.as_deref(), Some(&form.title)].into_iter().flatten().collect();
    html_document(Some(form), &title.join(" · "), main.into_iter().collect())
}

impl Content<'_, '_> {
    fn header(&self, title: Option<&str>) -> Markup {
        let step = self.evaluation.progress().map(|(step, total)| {
            let text = self.messages.format(Message::Progress, step).replace("{total}", &total.to_string());
            let bar = tag("progress").attr("value", step).attr("max", total).attr("aria-label", &text);
            tag("p").class("step").children([tag("span").text(&text), bar.html(Markup::default())])
        });
        let parts = [Some(heading(self.evaluation.form)), step, title.map(|title| tag("h2").text(title))];
        tag("header").children(parts.into_iter().flatten())
    }

    fn feedback(&self) -> Markup {
        let Feedback { errors, saved_link, .. } = self.context.feedback;
        let alert = |class| {
            tag("div").class(class).attr("role", "alert").attr("tabindex", -1).flag("autofocus", true)
        };
        if errors.is_empty() {
            let link = saved_link
                .as_ref()
                .map(|link| tag("a").class("saved").attr("href", &link.url).text(&link.url));
            let notice = self.context.notice(self.evaluation.form).map(|text| Markup::text(&text));
            return notice
                .map(|text| alert("notice").children([text, link.unwrap_or_default()]))
                .unwrap_or_default();
        }
        let links = errors.iter().filter_map(|(name, error)| {
            let evaluated_field =
                self.evaluated.fields().find(|evaluated_field| evaluated_field.field.name == *name)?;
            let text = format!("{}: {error}", self.evaluation.full_label(evaluated_field.field));
            Some(
                tag("li")
                    .html(tag("a").attr("href", format!("#{}", id_of(evaluated_field.field))).text(&text)),
            )
        });
        alert("notice mistakes")
            .children([tag("strong").text(self.messages.get(Message::Mistakes)), tag("ul").children(links)])
    }

    /// Buttons and not links, so that what has been typed is kept.
    fn languages(&self) -> Markup {
        let form = self.evaluation.form;
        let button = |language: &FormLanguage| {
            let button = side_button(params::SWITCH_LANGUAGE, language.tag())
                .class("link")
                .attr("lang", language.tag());
            button
                .optional_attr("aria-current", (*language == form.language()).then_some(true))
                .text(language.own_name())
        };
        let all = tag("nav").class("languages").attr("aria-label", self.messages.get(Message::Language));
        let has_choice = form.chosen_language().is_some() && self.evaluated.page.is_step();
        if has_choice { all.children(form.languages.iter().map(button)) } else { Markup::default() }
    }

    fn form(&self) -> Markup {
        // Enter presses the first submit button, which must not be Back.
        let enter = tag("input").attr("type", "submit").attr("value", "").attr("tabindex", -1);
        let honeypot = tag("input")
            .attr("name", params::HONEYPOT)
            .attr("tabindex", -1)
            .attr("autocomplete", "off")
            .void();
        let honeypot =
            tag("label").children([tag("span").text(self.messages.get(Message::LeaveEmpty)), honeypot]);
        let unseen = tag("div").class("unseen").attr("aria-hidden", true).children([enter.void(), honeypot]);
        let hidden = self.context.hidden_values(self.evaluation, self.evaluated).into_iter();
        let hidden = hidden.map(|(name, value)| {
            tag("input").attr("type", "hidden").attr("name", name).attr("value", value).void()
        });
        // A live update may reveal a file field.
        let has_files = self.evaluated.page.fields().any(|field| field.kind == FieldKind::File);
        tag("form")
            .attr("method", "post")
            .attr("action", self.context.action(self.evaluation.form))
            .optional_attr("enctype", has_files.then_some("multipart/form-data"))
            .flag("novalidate", true)
            .children(hidden.chain([unseen, self.languages(), self.body()]))
    }

    /// The data is JSON in an attribute, so the only form content that runs as script is repository code.
    fn script(&self) -> Markup {
        let page = self.evaluated.page;
        let functions = self.evaluation.form.functions.iter();
        let data = json!({
            "scripts": page.scripts,
            "subforms": page.subforms,
            "origins": self.evaluation.form.embed_origins,
            "watched": page.watched,
            "announcements": [self.messages.get(Message::Appeared), self.messages.get(Message::Disappeared)],
            "proof": self.context.proof(self.evaluation.form, self.evaluated),
            "address": page_query(self.evaluation.form, self.context.session),
        });
        let script = || tag("script").attr("nonce", self.context.nonce);
        // One element each, so that an error in one does not stop the others.
        let functions = functions.map(|(name, code)| {
            let code = code.replace("</", "<\\/").replace("<!--", "\\x3C!--");
            script().html(Markup::raw(format!(
                "(self.t3gateScripts ??= {{}})[{}] = function (cParams, cObj, cType) {{\n{code}\n}};",
                json!(name)
            )))
        });
        functions.chain([script().attr("data-page", data).html(Markup::raw(SCRIPT))]).collect()
    }
}
