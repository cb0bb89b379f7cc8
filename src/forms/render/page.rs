//! A whole page of a form, in the default template or in its own.

use serde_json::json;

use super::{
    Painter,
    controls::{Control, id_of},
    summary, tables,
    tag::{Tag, tag},
};
use crate::forms::{
    answer::{StoredFile, digest},
    code::Medium,
    flow::{HONEYPOT, Remarks, default_button},
    model::{Button, FieldKind, Form},
    receipt::{self, Receipt},
    sheet::{Block, Item, Progress, Sheet},
    snapshot,
    visit::Visit,
    wording::{Message, Wording},
};

const STYLES: &str = include_str!("../../../web/dist/form.css");
const SCRIPT: &str = include_str!("../../../web/dist/form.js");

/// What a page needs besides the form and the answers.
pub struct Frame<'a> {
    pub name: &'a str,
    pub visit: &'a Visit,
    /// Admits the page's script under its Content-Security-Policy.
    pub nonce: &'a str,
    pub remarks: &'a Remarks,
    pub snapshot: Option<String>,
    pub max_upload_bytes: usize,
}

struct Screen<'a, 'f> {
    progress: &'a Progress<'f>,
    sheet: &'a Sheet<'f>,
    frame: &'a Frame<'a>,
    wording: &'f Wording,
}

/// The last page of the progress.
pub fn page(progress: &Progress<'_>, frame: &Frame<'_>) -> String {
    let form = progress.form;
    let Some(sheet) = progress.sheets.last() else { return failure_page(Some(form), Message::NotFound, "") };
    let screen = Screen { progress, sheet, frame, wording: &form.wording };
    let title = sheet.page.title.as_ref().map(|title| progress.text(title));
    let main = [
        screen.header(title.as_deref()),
        screen.remarks(),
        screen.downloads(),
        screen.form(),
        screen.script(),
    ];
    let warning = (!frame.remarks.mistakes.is_empty()).then(|| form.wording.say(Message::Mistakes));
    let title: Vec<_> = [warning, title.as_deref(), Some(&form.title)].into_iter().flatten().collect();
    whole(&form.wording, &title.join(" · "), &form.css, &main.concat())
}

/// `detail` is the gateway's own sentence, which is always English.
pub fn failure_page(form: Option<&Form>, message: Message, detail: &str) -> String {
    let wording = form.map(|form| form.wording.clone()).unwrap_or_default();
    let (text, css) = (wording.say(message), form.map_or("", |form| &form.css));
    let heading = form.map(|form| tag("h1").text(&form.title)).unwrap_or_default();
    let main = [heading, tag("p").class("notice").text(text), tag("small").with("lang", "en").text(detail)];
    whole(&wording, form.map_or(text, |form| &form.title), css, &main.concat())
}

fn whole(wording: &Wording, title: &str, css: &str, main: &str) -> String {
    let head = tag("head").all([
        tag("meta").with("charset", "utf-8").void(),
        tag("meta").with("name", "viewport").with("content", "width=device-width, initial-scale=1").void(),
        tag("title").text(title),
        tag("link").with("rel", "icon").with("href", "data:,").void(),
        tag("style").html(format_args!("{STYLES}{css}")),
    ]);
    let body = tag("body").html(tag("main").html(main));
    format!("<!doctype html>\n{}\n", tag("html").with("lang", wording.language.tag()).all([head, body]))
}

fn hidden(name: &str, value: &str) -> String {
    tag("input").with("type", "hidden").with("name", name).with("value", value).void()
}

impl<'f> Screen<'_, 'f> {
    fn header(&self, title: Option<&str>) -> String {
        let Progress { form, sheets, .. } = self.progress;
        let steps: Vec<_> = form.pages.iter().filter(|page| page.is_step()).collect();
        let place = steps.iter().position(|page| page.id == self.sheet.page.id).filter(|_| steps.len() > 1);
        let step = place.map(|place| {
            let words = self.wording.say_with(Message::Progress, sheets.len());
            let bar =
                tag("progress").with("value", place + 1).with("max", steps.len()).with("aria-label", &words);
            tag("p").class("step").all([tag("span").text(&words), bar.html("")])
        });
        let parts = [Some(tag("h1").text(&form.title)), step, title.map(|title| tag("h2").text(title))];
        tag("header").all(parts.into_iter().flatten())
    }

    fn remarks(&self) -> String {
        let Remarks { notice, mistakes, .. } = self.frame.remarks;
        let alert = |class| {
            tag("div").class(class).with("role", "alert").with("tabindex", -1).flag("autofocus", true)
        };
        if mistakes.is_empty() {
            return notice.map(|notice| alert("notice").text(self.wording.say(notice))).unwrap_or_default();
        }
        let links = mistakes.iter().filter_map(|(name, mistake)| {
            let slot = self.sheet.slots().find(|slot| slot.field.name == *name)?;
            let text = format!("{}: {mistake}", self.progress.label(slot.field));
            Some(tag("li").html(tag("a").with("href", format!("#{}", id_of(slot.field))).text(&text)))
        });
        alert("notice mistakes")
            .all([tag("strong").text(self.wording.say(Message::Mistakes)), tag("ul").all(links)])
    }

    fn mistake_of(&self, field: &str) -> Option<&str> {
        self.frame
            .remarks
            .mistakes
            .iter()
            .find(|(name, _)| name == field)
            .map(|(_, mistake)| mistake.as_str())
    }

    fn downloads(&self) -> String {
        let link = |file: &StoredFile| {
            let link = tag("a")
                .with("href", format!("{}?_download={}", self.frame.name, file.id))
                .flag("download", true);
            tag("li").html(link.text(&self.wording.say_with(Message::Download, &file.name)))
        };
        let all = self.frame.visit.offered_downloads();
        if all.is_empty() {
            String::new()
        } else {
            tag("ul").class("downloads").all(all.into_iter().map(link))
        }
    }

    fn form(&self) -> String {
        let Sheet { page, blocks } = self.sheet;
        let body = match &page.template {
            Some(pieces) => self.fill(pieces, blocks, &[]),
            None => tables(blocks).map(|table| tag("div").class("table").html(self.blocks(table))).collect(),
        };
        // Enter presses the first submit button, which must not be Back.
        let enter = tag("input").with("type", "submit").with("value", "").with("tabindex", -1);
        let trap =
            tag("input").with("name", HONEYPOT).with("tabindex", -1).with("autocomplete", "off").void();
        let trap = tag("label").all([tag("span").text(self.wording.say(Message::LeaveEmpty)), trap]);
        let unseen = tag("div").class("unseen").with("aria-hidden", true).all([enter.void(), trap]);
        let visit = self.frame.visit;
        let receipt = Receipt::of(visit, self.progress, self.sheet, &digest(&self.frame.nonce));
        let has_files = self.sheet.inputs().any(|slot| slot.field.kind == FieldKind::File);
        tag("form")
            .with("method", "post")
            .with("action", self.frame.name)
            .maybe("enctype", has_files.then_some("multipart/form-data"))
            .flag("novalidate", true)
            .all([
                hidden("_token", &visit.token),
                hidden("_page", &page.id),
                hidden(receipt::INPUT, &receipt.0),
                self.frame.snapshot.as_ref().map(|it| hidden(snapshot::INPUT, it)).unwrap_or_default(),
                unseen,
                body,
            ])
    }

    fn blocks(&self, blocks: &[Block<'f>]) -> String {
        let block = |block: &Block<'f>| {
            let columns =
                block.columns.iter().map(|items| tag("div").class("column").html(self.column(items)));
            let items = block.items();
            let class = match items.iter().all(|item| matches!(item, Item::Button(_))) {
                _ if block.columns.is_empty() => "",
                true => "row buttons",
                false => "row",
            };
            let inner = if class.is_empty() {
                self.inner_tables(&block.blocks)
            } else {
                tag("div").class(class).all(columns)
            };
            let title =
                block.group.title.as_ref().map(|title| tag("legend").text(&self.progress.text(title)));
            let outer = tag(if title.is_some() { "fieldset" } else { "div" }).class("group");
            self.marked(outer, block).all([title.unwrap_or_default(), inner])
        };
        blocks.iter().map(block).collect()
    }

    fn inner_tables(&self, blocks: &[Block<'f>]) -> String {
        tables(blocks).map(|table| self.blocks(table)).collect::<Vec<_>>().join("<hr>")
    }

    /// With what the script needs to show and hide a group. One with a mistake in it starts open.
    fn marked(&self, tag: Tag, block: &Block<'f>) -> Tag {
        let is_wrong = |item: &Item<'_>| matches!(item, Item::Field(slot) if self.mistake_of(&slot.field.name).is_some());
        let is_closed = block.is_closed && !block.items().into_iter().any(is_wrong);
        tag.maybe("data-group", block.group.id.as_ref()).flag("data-closed", is_closed)
    }

    fn button(&self, button: &Button) -> String {
        let label = self.progress.text(&button.label);
        let index = self.progress.form.index_of(&self.sheet.page.id).unwrap_or(0);
        let leads_on = button.effect.leads_on(index);
        let is_default =
            default_button(self.progress.form, self.sheet).is_some_and(|it| it.number == button.number);
        let element = tag("button")
            .with("name", "_button")
            .with("value", button.number)
            .with("data-action", json!(button.action).as_str().unwrap_or_default())
            .flag("data-default", is_default)
            .flag("formnovalidate", !leads_on)
            .maybe("data-scripts", (!button.scripts.is_empty()).then(|| json!(button.scripts)));
        match &button.image {
            Some(image) => {
                let picture = tag("img").with("src", &image.url).with("alt", label);
                element
                    .class("image")
                    .html(picture.maybe("width", image.width).maybe("height", image.height).void())
            }
            None => element.maybe("class", is_default.then_some("primary")).text(&label),
        }
    }

    fn summary(&self) -> String {
        let can_go_back = self.sheet.offers_changes();
        let section = |section: summary::Section<'_>| {
            let change = self.wording.say(Message::Change);
            let button = tag("button")
                .with("name", "_change")
                .with("value", &section.page.id)
                .flag("formnovalidate", true);
            let button = button.with("aria-label", format!("{change}: {}", section.title)).text(change);
            let head = [
                (!section.title.is_empty()).then(|| tag("h3").text(&section.title)),
                can_go_back.then_some(button),
            ];
            let lines =
                section.lines.iter().map(|line| tag("dt").text(&line.label) + &tag("dd").lines(&line.words));
            tag("section")
                .class("summary")
                .all([tag("div").all(head.into_iter().flatten()), tag("dl").all(lines)])
        };
        let earlier =
            summary::sections(self.progress).into_iter().filter(|it| it.page.id != self.sheet.page.id);
        earlier.map(section).collect()
    }

    /// Its data is JSON in an attribute, so only the repository's own code is ever script.
    fn script(&self) -> String {
        let (page, functions) = (self.sheet.page, self.progress.form.functions.iter());
        let data = json!({
            "scripts": page.scripts,
            "subforms": page.subforms,
            "origins": self.progress.form.embed_origins,
            "address": receipt::address(self.progress.form, self.frame.visit),
        });
        let script = || tag("script").with("nonce", self.frame.nonce);
        // Each in an element of its own, so that a mistake in one stops no other.
        let functions = functions.map(|(name, code)| {
            let code = code.replace("</", "<\\/").replace("<!--", "\\x3C!--");
            script().html(format_args!(
                "(self.t3gateScripts ??= {{}})[{}] = function (cParams, cObj, cType) {{\n{code}\n}};",
                json!(name)
            ))
        });
        functions.chain([script().with("data-page", data).html(SCRIPT)]).collect()
    }
}

impl<'f> Painter<'f> for Screen<'_, 'f> {
    fn progress(&self) -> &Progress<'f> {
        self.progress
    }

    fn medium(&self) -> Medium {
        Medium::Html
    }

    fn column(&self, items: &[Item<'f>]) -> String {
        let item = |item: &Item<'f>| match item {
            Item::Field(slot) => {
                let (mistake, max_upload_bytes) =
                    (self.mistake_of(&slot.field.name), self.frame.max_upload_bytes);
                Control { progress: self.progress, slot, mistake, max_upload_bytes }.render()
            }
            Item::Button(button) => self.button(button),
            Item::Text(text) => tag("p").lines(&self.progress.text(text)),
            Item::Html(html) => self.progress.scope.render(html, Medium::Html),
            Item::Summary => self.summary(),
        };
        items.iter().map(item).collect()
    }

    /// A wrapper would break a table's rows, so the part's own first element is marked.
    fn part(&self, block: &Block<'f>, mut html: String) -> String {
        let start = html
            .match_indices('<')
            .map(|(at, _)| at + 1)
            .find(|at| html[*at..].starts_with(char::is_alphabetic));
        let end = start.and_then(|start| {
            Some(start + html[start..].find(|c: char| c.is_whitespace() || "/>".contains(c))?)
        });
        if let Some(end) = end {
            html.insert_str(end, self.marked(tag(""), block).void().trim_matches(['<', '>']));
        }
        html
    }
}
