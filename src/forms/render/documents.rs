//! Output pages as HTML, text, XML or the HTML of a PDF.

use super::{Painter, summary, tables, tag::tag};
use crate::forms::{
    answer::{file_name, media_type},
    code::{Medium, escape},
    definition::Format,
    model::{FieldKind, Page},
    parcel::Document,
    sheet::{Block, Item, Progress},
};

const STYLES: &str = "body{font-family:sans-serif;font-size:11pt;line-height:1.4}\
    table{width:100%;border-collapse:collapse;margin:0 0 10pt}th,td{padding:4pt 8pt 4pt 0;text-align:left;vertical-align:top}\
    h2{font-size:13pt;margin:14pt 0 4pt}p{margin:0 0 6pt}p,td{overflow-wrap:anywhere}\
    .summary{table-layout:fixed}.summary tbody th{width:40%}.summary th,.summary td{border-bottom:1px solid #ccc}";

struct Writer<'a, 'f> {
    progress: &'a Progress<'f>,
    format: Format,
}

/// The output page or static file with this id. XML is always for programs.
pub fn document(id: &str, progress: &mut Progress<'_>) -> Option<Document> {
    write(id, progress, false)
}

/// With numbers and dates as they are stored.
pub fn document_for_program(id: &str, progress: &mut Progress<'_>) -> Option<Document> {
    write(id, progress, true)
}

fn write(id: &str, progress: &mut Progress<'_>, is_for_program: bool) -> Option<Document> {
    let form = progress.form;
    let Some(page) = form.output_page(id) else { return form.files.get(id).map(Document::of) };
    let answers_alone = progress.scope.values.clone();
    progress.scope.reader.is_program = is_for_program || page.format == Format::Xml;
    let sheet = progress.lay_out(page, None);
    let writer = Writer { progress, format: page.format };
    let body = match &page.template {
        Some(pieces) => writer.fill(pieces, &sheet.blocks, &[]),
        None => writer.blocks(&sheet.blocks),
    };
    let (ending, content) = match page.format {
        Format::Text => (".txt", body),
        Format::Xml if page.template.is_some() => (".xml", body.trim_start().to_owned()),
        Format::Xml => {
            (".xml", format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}\n", tag("form").html(body)))
        }
        Format::Html => (".html", writer.whole_page(page, &body)),
        Format::Pdf => (".pdf", writer.whole_page(page, &body)),
    };
    let stem = page
        .file_name
        .as_ref()
        .map_or_else(|| id.to_owned(), |name| progress.scope.render(name, Medium::Name));
    let name = file_name(&format!("{}{ending}", stem.trim_end_matches(ending)));
    (progress.scope.values, progress.scope.reader.is_program) = (answers_alone, false);
    Some(Document::text(name, media_type(ending), &content))
}

impl<'f> Writer<'_, 'f> {
    fn whole_page(&self, page: &Page, body: &str) -> String {
        let own_styles = tag("style").html(&page.css);
        if page.template.is_some() && body.to_ascii_lowercase().contains("</head>") {
            let at = body.to_ascii_lowercase().find("</head>").unwrap_or(0);
            return format!("{}{own_styles}{}", &body[..at], &body[at..]);
        }
        let form = self.progress.form;
        let title = page.title.as_ref().map(|title| self.progress.text(title));
        let head = tag("head").all([
            tag("meta").with("charset", "utf-8").void(),
            tag("title").text(title.as_ref().unwrap_or(&form.title)),
            tag("style").html(STYLES),
            own_styles,
        ]);
        let heading =
            title.filter(|_| page.template.is_none()).map(|title| tag("h1").text(&title)).unwrap_or_default();
        let html = tag("html").with("lang", form.wording.language.tag());
        format!("<!doctype html>\n{}\n", html.all([head, tag("body").all([heading, body.to_owned()])]))
    }

    fn blocks(&self, blocks: &[Block<'f>]) -> String {
        let is_html = matches!(self.format, Format::Html | Format::Pdf);
        let is_row = |block: &Block<'_>| is_html && block.columns.len() > 1;
        let run = |run: &[Block<'f>]| {
            let title = run
                .first()
                .and_then(|first| first.group.title.as_ref())
                .map(|title| self.progress.text(title));
            let width = run.iter().map(|block| block.columns.len()).max().unwrap_or(0);
            let body = run.iter().map(|block| self.block(block, width));
            let body = if run.iter().any(is_row) { tag("table").all(body) } else { body.collect() };
            title.map(|title| self.heading(&title)).unwrap_or_default() + &body
        };
        // A group of one column stands outside the tables, so that it can run over several pages.
        let runs = tables(blocks)
            .flat_map(|table| table.chunk_by(|a, b| is_row(a) && is_row(b) && b.group.title.is_none()));
        runs.map(run).collect()
    }

    fn block(&self, block: &Block<'f>, width: usize) -> String {
        let (count, columns) = (block.columns.len(), block.columns.iter().map(|items| self.column(items)));
        match self.format {
            _ if count == 0 => self.blocks(&block.blocks),
            Format::Text => columns.collect::<Vec<_>>().join("\t") + "\n",
            Format::Html | Format::Pdf if count > 1 => {
                tag("tr").all(columns.enumerate().map(|(index, html)| {
                    tag("td")
                        .maybe("colspan", (index + 1 == count && count < width).then(|| width - index))
                        .html(html)
                }))
            }
            _ => columns.collect(),
        }
    }

    fn heading(&self, title: &str) -> String {
        match self.format {
            _ if title.is_empty() => String::new(),
            Format::Text => format!("\n{title}\n"),
            Format::Xml => tag("title").text(title),
            Format::Html | Format::Pdf => tag("h2").text(title),
        }
    }

    fn answer(&self, field: &str, label: &str, words: &str) -> String {
        match self.format {
            Format::Text => format!("{label}: {words}"),
            Format::Xml => tag("field").with("name", field).with("label", label).text(words),
            Format::Html | Format::Pdf => {
                tag("p").all([tag("b").text(label), "<br>".into(), tag("span").lines(words)])
            }
        }
    }

    fn summary(&self) -> String {
        let section = |section: summary::Section<'_>| {
            let lines = section.lines.iter();
            let body = match self.format {
                Format::Text => {
                    lines.map(|line| self.answer(line.field, &line.label, &line.words) + "\n").collect()
                }
                Format::Xml => lines.map(|line| self.answer(line.field, &line.label, &line.words)).collect(),
                Format::Html | Format::Pdf => {
                    tag("table").class("summary").all(lines.map(|line| {
                        tag("tr").all([tag("th").text(&line.label), tag("td").lines(&line.words)])
                    }))
                }
            };
            self.heading(&section.title) + &body
        };
        summary::sections(self.progress).into_iter().map(section).collect()
    }

    /// Without a label, a field is its bare value, which is what a custom template wants.
    fn item(&self, item: &Item<'f>) -> Option<String> {
        let Self { progress, format } = self;
        Some(match item {
            Item::Field(slot) if slot.field.kind == FieldKind::Hidden && *format != Format::Xml => {
                return None;
            }
            Item::Field(slot) => match (progress.label(slot.field), slot.answer.text()) {
                (label, words) if label.is_empty() && *format == Format::Text => words,
                (label, words) if label.is_empty() && *format == Format::Xml => escape(&words).into_owned(),
                (label, words) if label.is_empty() => escape(&words).replace('\n', "<br>"),
                (label, words) => self.answer(&slot.field.name, &label, &words),
            },
            Item::Text(text) => match format {
                Format::Text => progress.text(text),
                Format::Xml => tag("text").text(&progress.text(text)),
                Format::Html | Format::Pdf => tag("p").lines(&progress.text(text)),
            },
            Item::Html(html) => progress.scope.render(html, self.medium()),
            Item::Summary => self.summary(),
            Item::Button(_) => return None,
        })
    }
}

impl<'f> Painter<'f> for Writer<'_, 'f> {
    fn progress(&self) -> &Progress<'f> {
        self.progress
    }

    fn medium(&self) -> Medium {
        match self.format {
            Format::Text => Medium::Text,
            Format::Xml => Medium::Xml,
            Format::Html | Format::Pdf => Medium::Html,
        }
    }

    fn column(&self, items: &[Item<'f>]) -> String {
        let all: Vec<_> = items.iter().filter_map(|item| self.item(item)).collect();
        all.join(if self.format == Format::Text { "\n" } else { "" })
    }
}
