//! Renders a whole page of a form, with the default template or a custom one.

use serde_json::json;

use super::{
    controls::{Control, id_of},
    custom_template::{TemplateWriter, tables},
    markup::Markup,
    summary,
    tag::{HtmlTag, html_root, tag},
};
use crate::forms::{
    definition::{Button, FieldKind, Form},
    locale::{Message, Messages},
    session::{
        EvaluatedElement, EvaluatedGroup, EvaluatedPage, Evaluation, Feedback, FormSession, ShownFields,
        default_button, page_query,
    },
    template::OutputMode,
    values::{StoredFile, digest, params},
};

const STYLES: &str = include_str!("../../../web/dist/form.css");
const SCRIPT: &str = include_str!("../../../web/dist/form.js");

/// What a page needs besides the form and the answers.
pub struct RenderContext<'a> {
    pub name: &'a str,
    pub session: &'a FormSession,
    /// Allows the page's script under its Content-Security-Policy.
    pub nonce: &'a str,
    pub feedback: &'a Feedback,
    pub page_state: Option<String>,
    pub max_upload_bytes: usize,
}

struct HtmlPage<'a, 'f> {
    evaluation: &'a Evaluation<'f>,
    evaluated: &'a EvaluatedPage<'f>,
    context: &'a RenderContext<'a>,
    messages: &'f Messages,
}

/// Renders the last page of the evaluation, which is the current one.
pub fn page(evaluation: &Evaluation<'_>, context: &RenderContext<'_>) -> Markup {
    let form = evaluation.form;
    let Some(evaluated) = evaluation.pages.last() else {
        return error_page(Some(form), Message::NotFound, "");
    };
    let html_page = HtmlPage { evaluation, evaluated, context, messages: &form.messages };
    let title = evaluated.page.title.as_ref().map(|title| evaluation.text(title));
    let main = [
        html_page.header(title.as_deref()),
        html_page.feedback(),
        html_page.downloads(),
        html_page.form(),
        html_page.script(),
    ];
    let warning = (!context.feedback.errors.is_empty()).then(|| form.messages.get(Message::Mistakes));
    let title: Vec<_> = [warning, title.as_deref(), Some(&form.title)].into_iter().flatten().collect();
    html_document(&form.messages, &title.join(" · "), &form.css, main.into_iter().collect())
}

/// `detail` is the gateway's error message, which is always in English.
pub fn error_page(form: Option<&Form>, message: Message, detail: &str) -> Markup {
    let messages = form.map(|form| form.messages.clone()).unwrap_or_default();
    let text = messages.get(message);
    let css = form.map_or("", |form| &form.css);
    let heading = form.map(|form| tag("h1").text(&form.title)).unwrap_or_default();
    let main = [heading, tag("p").class("notice").text(text), tag("small").attr("lang", "en").text(detail)];
    html_document(&messages, form.map_or(text, |form| &form.title), css, main.into_iter().collect())
}

fn html_document(messages: &Messages, title: &str, css: &str, main: Markup) -> Markup {
    let head = tag("head").children([
        tag("meta").attr("charset", "utf-8").void(),
        tag("meta").attr("name", "viewport").attr("content", "width=device-width, initial-scale=1").void(),
        tag("title").text(title),
        tag("link").attr("rel", "icon").attr("href", "data:,").void(),
        tag("style").html(Markup::raw(format!("{STYLES}{css}"))),
    ]);
    let body = tag("body").html(tag("main").html(main));
    html_root(messages.language, head, body)
}

fn hidden(name: &str, value: &str) -> Markup {
    tag("input").attr("type", "hidden").attr("name", name).attr("value", value).void()
}

impl<'f> HtmlPage<'_, 'f> {
    fn header(&self, title: Option<&str>) -> Markup {
        let Evaluation { form, pages, .. } = self.evaluation;
        let steps: Vec<_> = form.pages.iter().filter(|page| page.is_step()).collect();
        let position =
            steps.iter().position(|page| page.id == self.evaluated.page.id).filter(|_| steps.len() > 1);
        let step = position.map(|position| {
            let display_text = self.messages.format(Message::Progress, pages.len());
            let bar = tag("progress")
                .attr("value", position + 1)
                .attr("max", steps.len())
                .attr("aria-label", &display_text);
            tag("p").class("step").children([tag("span").text(&display_text), bar.html(Markup::default())])
        });
        let parts = [Some(tag("h1").text(&form.title)), step, title.map(|title| tag("h2").text(title))];
        tag("header").children(parts.into_iter().flatten())
    }

    fn feedback(&self) -> Markup {
        let Feedback { notice, errors, .. } = self.context.feedback;
        let alert = |class| {
            tag("div").class(class).attr("role", "alert").attr("tabindex", -1).flag("autofocus", true)
        };
        if errors.is_empty() {
            return notice.map(|notice| alert("notice").text(self.messages.get(notice))).unwrap_or_default();
        }
        let links = errors.iter().filter_map(|(name, error)| {
            let evaluated_field =
                self.evaluated.fields().find(|evaluated_field| evaluated_field.field.name == *name)?;
            let text = format!("{}: {error}", self.evaluation.label(evaluated_field.field));
            Some(
                tag("li")
                    .html(tag("a").attr("href", format!("#{}", id_of(evaluated_field.field))).text(&text)),
            )
        });
        alert("notice mistakes")
            .children([tag("strong").text(self.messages.get(Message::Mistakes)), tag("ul").children(links)])
    }

    fn error_of(&self, field: &str) -> Option<&str> {
        self.context.feedback.errors.iter().find(|(name, _)| name == field).map(|(_, error)| error.as_str())
    }

    fn downloads(&self) -> Markup {
        let link = |file: &StoredFile| {
            let link = tag("a")
                .attr("href", format!("{}?{}={}", self.context.name, params::DOWNLOAD, file.id))
                .flag("download", true);
            tag("li").html(link.text(&self.messages.format(Message::Download, &file.name)))
        };
        let all = self.context.session.offered_downloads();
        if all.is_empty() {
            Markup::default()
        } else {
            tag("ul").class("downloads").children(all.into_iter().map(link))
        }
    }

    fn form(&self) -> Markup {
        let EvaluatedPage { page, groups } = self.evaluated;
        let body = match &page.template {
            Some(segments) => self.fill(segments, groups, &[]),
            None => tables(groups).map(|table| tag("div").class("table").html(self.groups(table))).collect(),
        };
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
        let session = self.context.session;
        let shown_fields =
            ShownFields::of(session, self.evaluation, self.evaluated, &digest(&self.context.nonce));
        let has_files =
            self.evaluated.inputs().any(|evaluated_field| evaluated_field.field.kind == FieldKind::File);
        tag("form")
            .attr("method", "post")
            .attr("action", self.context.name)
            .optional_attr("enctype", has_files.then_some("multipart/form-data"))
            .flag("novalidate", true)
            .children([
                hidden(params::TOKEN, &session.token),
                hidden(params::PAGE, &page.id),
                hidden(params::SHOWN, &shown_fields.0),
                self.context.page_state.as_ref().map(|it| hidden(params::STATE, it)).unwrap_or_default(),
                unseen,
                body,
            ])
    }

    fn groups(&self, groups: &[EvaluatedGroup<'f>]) -> Markup {
        let evaluated_group = |evaluated_group: &EvaluatedGroup<'f>| {
            let columns = evaluated_group
                .columns
                .iter()
                .map(|items| tag("div").class("column").html(self.column(items)));
            let items = evaluated_group.elements();
            let class = match items.iter().all(|item| matches!(item, EvaluatedElement::Button(_))) {
                _ if evaluated_group.columns.is_empty() => "",
                true => "row buttons",
                false => "row",
            };
            let inner = if class.is_empty() {
                self.inner_tables(&evaluated_group.groups)
            } else {
                tag("div").class(class).children(columns)
            };
            let title = evaluated_group
                .group
                .title
                .as_ref()
                .map(|title| tag("legend").text(&self.evaluation.text(title)));
            let outer = tag(if title.is_some() { "fieldset" } else { "div" }).class("group");
            self.marked(outer, evaluated_group).children([title.unwrap_or_default(), inner])
        };
        groups.iter().map(evaluated_group).collect()
    }

    fn inner_tables(&self, groups: &[EvaluatedGroup<'f>]) -> Markup {
        Markup::join(tables(groups).map(|table| self.groups(table)), "<hr>")
    }

    /// Adds what the script needs to show and hide a group. A group with a validation error starts open.
    fn marked(&self, tag: HtmlTag, evaluated_group: &EvaluatedGroup<'f>) -> HtmlTag {
        let is_wrong = |item: &EvaluatedElement<'_>| matches!(item, EvaluatedElement::Field(evaluated_field) if self.error_of(&evaluated_field.field.name).is_some());
        let is_closed = evaluated_group.is_closed && !evaluated_group.elements().into_iter().any(is_wrong);
        tag.optional_attr("data-group", evaluated_group.group.id.as_ref()).flag("data-closed", is_closed)
    }

    fn button(&self, button: &Button) -> Markup {
        let label = self.evaluation.text(&button.label);
        let index = self.evaluation.form.index_of(&self.evaluated.page.id).unwrap_or(0);
        let submits_forward = button.effect.submits_forward(index);
        let is_default =
            default_button(self.evaluation.form, self.evaluated).is_some_and(|it| it.number == button.number);
        let element = tag("button")
            .attr("name", params::BUTTON)
            .attr("value", button.number)
            .attr("data-action", json!(button.action).as_str().unwrap_or_default())
            .flag("data-default", is_default)
            .flag("formnovalidate", !submits_forward)
            .optional_attr("data-scripts", (!button.scripts.is_empty()).then(|| json!(button.scripts)));
        match &button.image {
            Some(image) => {
                let picture = tag("img").attr("src", &image.url).attr("alt", label);
                element.class("image").html(
                    picture.optional_attr("width", image.width).optional_attr("height", image.height).void(),
                )
            }
            None => element.optional_attr("class", is_default.then_some("primary")).text(&label),
        }
    }

    fn summary(&self) -> Markup {
        let can_go_back = self.evaluated.offers_changes();
        let section = |section: summary::Section<'_>| {
            let change = self.messages.get(Message::Change);
            let button = tag("button")
                .attr("name", params::CHANGE)
                .attr("value", &section.page.id)
                .flag("formnovalidate", true);
            let button = button.attr("aria-label", format!("{change}: {}", section.title)).text(change);
            let head = [
                (!section.title.is_empty()).then(|| tag("h3").text(&section.title)),
                can_go_back.then_some(button),
            ];
            let lines = section
                .lines
                .iter()
                .map(|line| tag("dt").text(&line.label) + tag("dd").lines(&line.display_text));
            tag("section")
                .class("summary")
                .children([tag("div").children(head.into_iter().flatten()), tag("dl").children(lines)])
        };
        let earlier =
            summary::sections(self.evaluation).into_iter().filter(|it| it.page.id != self.evaluated.page.id);
        earlier.map(section).collect()
    }

    /// The data is JSON in an attribute, so the only form content that runs as script is repository code.
    fn script(&self) -> Markup {
        let page = self.evaluated.page;
        let functions = self.evaluation.form.functions.iter();
        let data = json!({
            "scripts": page.scripts,
            "subforms": page.subforms,
            "origins": self.evaluation.form.embed_origins,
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

impl<'f> TemplateWriter<'f> for HtmlPage<'_, 'f> {
    fn evaluation(&self) -> &Evaluation<'f> {
        self.evaluation
    }

    fn mode(&self) -> OutputMode {
        OutputMode::Html
    }

    fn column(&self, items: &[EvaluatedElement<'f>]) -> Markup {
        let item = |item: &EvaluatedElement<'f>| match item {
            EvaluatedElement::Field(evaluated_field) => {
                let error = self.error_of(&evaluated_field.field.name);
                let max_upload_bytes = self.context.max_upload_bytes;
                Control { evaluation: self.evaluation, evaluated_field, error, max_upload_bytes }.render()
            }
            EvaluatedElement::Button(button) => self.button(button),
            EvaluatedElement::Text(text) => tag("p").lines(&self.evaluation.text(text)),
            EvaluatedElement::Html(html) => self.render(html),
            EvaluatedElement::Summary => self.summary(),
        };
        items.iter().map(item).collect()
    }

    /// A wrapper would break a table's rows, so the subpart's first element is marked.
    fn subpart(&self, evaluated_group: &EvaluatedGroup<'f>, html: Markup) -> Markup {
        let mut html = html.into_string();
        let start = html
            .match_indices('<')
            .map(|(at, _)| at + 1)
            .find(|at| html[*at..].starts_with(char::is_alphabetic));
        let end = start.and_then(|start| {
            Some(start + html[start..].find(|c: char| c.is_whitespace() || "/>".contains(c))?)
        });
        if let Some(end) = end {
            html.insert_str(
                end,
                self.marked(tag(""), evaluated_group).void().as_str().trim_matches(['<', '>']),
            );
        }
        Markup::raw(html)
    }
}
