//! The HTML document around a page, and the pages that only have a notice.

use super::{
    context::download_url,
    markup::Markup,
    tag::{html_root, tag},
};
use crate::forms::{
    definition::{Form, Theme},
    locale::{Message, Messages},
    values::{StoredFile, params},
};

const STYLES: &str = include_str!("../../../web/dist/form.css");

/// For a closed form, or for a link.
#[derive(Default)]
pub struct NoticePage<'a> {
    pub text: String,
    /// The page's own URL, with a query string.
    pub url: &'a str,
    /// It posts to `url`.
    pub button: Option<Message>,
    pub downloads: &'a [StoredFile],
}

impl NoticePage<'_> {
    pub fn render(&self, form: &Form) -> Markup {
        let button = self.button.map(|label| {
            let button = tag("button").class("primary").attr("name", params::BUTTON).attr("value", 0);
            tag("form")
                .attr("method", "post")
                .attr("action", self.url)
                .html(button.text(form.messages.get(label)))
        });
        let files = self.downloads.iter().map(|file| (file, download_url(&format!("{}&", self.url), file)));
        let main = notice(Some(form), &self.text) + download_list(&form.messages, files.collect());
        html_document(Some(form), &form.title, main + button.unwrap_or_default())
    }
}

/// `detail` is the gateway's error message, which is always in English.
pub fn error_page(form: Option<&Form>, message: Message, detail: &str) -> Markup {
    let messages = form.map(|form| form.messages.clone()).unwrap_or_default();
    let text = messages.get(message);
    let main = notice(form, text) + tag("small").attr("lang", "en").text(detail);
    html_document(form, form.map_or(text, |form| &form.title), main)
}

pub fn heading(form: &Form) -> Markup {
    let logo = form.logo.as_ref().map(|url| tag("img").class("logo").attr("src", url).attr("alt", "").void());
    logo.unwrap_or_default() + tag("h1").text(&form.title)
}

fn notice(form: Option<&Form>, text: &str) -> Markup {
    let header = form.map(|form| tag("header").html(heading(form)));
    header.unwrap_or_default() + tag("p").class("notice").lines(text)
}

pub fn download_list(messages: &Messages, files: Vec<(&StoredFile, String)>) -> Markup {
    let link = |(file, url): &(&StoredFile, String)| {
        let link = tag("a").attr("href", url).flag("download", true);
        tag("li").html(link.text(&messages.format(Message::Download, &file.name)))
    };
    if files.is_empty() {
        Markup::default()
    } else {
        tag("ul").class("downloads").children(files.iter().map(link))
    }
}

pub fn html_document(form: Option<&Form>, title: &str, main: Markup) -> Markup {
    let color_scheme = match form.map(|form| form.theme).unwrap_or_default() {
        Theme::Auto => "light dark",
        Theme::Light => "light",
        Theme::Dark => "dark",
    };
    let css = form.map_or("", |form| &form.css);
    let head = tag("head").children([
        tag("meta").attr("charset", "utf-8").void(),
        tag("meta").attr("name", "viewport").attr("content", "width=device-width, initial-scale=1").void(),
        tag("meta").attr("name", "color-scheme").attr("content", color_scheme).void(),
        tag("title").text(title),
        tag("link").attr("rel", "icon").attr("href", "data:,").void(),
        tag("style").html(Markup::raw(format!("{STYLES}{css}"))),
    ]);
    let body = tag("body").html(tag("main").html(main));
    html_root(form.map(Form::language).unwrap_or_default(), head, body)
}
