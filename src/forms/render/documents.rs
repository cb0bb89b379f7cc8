//! Output pages as HTML, text, XML or the HTML of a PDF.

use super::{TemplateWriter, summary, tables, tag::tag};
use crate::forms::{
    answer::{file_name, media_type},
    code::{OutputMode, escape},
    definition::OutputFormat,
    evaluation::{EvaluatedElement, EvaluatedGroup, Evaluation},
    message::Document,
    model::{FieldKind, FormPage},
};

const STYLES: &str = "body{font-family:sans-serif;font-size:11pt;line-height:1.4}\
    table{width:100%;border-collapse:collapse;margin:0 0 10pt}th,td{padding:4pt 8pt 4pt 0;text-align:left;vertical-align:top}\
    h2{font-size:13pt;margin:14pt 0 4pt}p{margin:0 0 6pt}p,td{overflow-wrap:anywhere}\
    .summary{table-layout:fixed}.summary tbody th{width:40%}.summary th,.summary td{border-bottom:1px solid #ccc}";

struct DocumentWriter<'a, 'f> {
    evaluation: &'a Evaluation<'f>,
    format: OutputFormat,
}

/// The output page or static file with this id. XML is always for programs.
pub fn document(id: &str, evaluation: &mut Evaluation<'_>) -> Option<Document> {
    write(id, evaluation, false)
}

/// With numbers and dates as they are stored.
pub fn document_for_program(id: &str, evaluation: &mut Evaluation<'_>) -> Option<Document> {
    write(id, evaluation, true)
}

fn write(id: &str, evaluation: &mut Evaluation<'_>, is_for_program: bool) -> Option<Document> {
    let form = evaluation.form;
    let Some(page) = form.output_page(id) else { return form.files.get(id).map(Document::of) };
    let answers_alone = evaluation.scope.values.clone();
    evaluation.scope.formatting.is_program = is_for_program || page.format == OutputFormat::Xml;
    let evaluated = evaluation.evaluate_page(page, None);
    let writer = DocumentWriter { evaluation, format: page.format };
    let body = match &page.template {
        Some(segments) => writer.fill(segments, &evaluated.blocks, &[]),
        None => writer.blocks(&evaluated.blocks),
    };
    let (ending, content) = match page.format {
        OutputFormat::Text => (".txt", body),
        OutputFormat::Xml if page.template.is_some() => (".xml", body.trim_start().to_owned()),
        OutputFormat::Xml => {
            (".xml", format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}\n", tag("form").html(body)))
        }
        OutputFormat::Html => (".html", writer.html_document(page, &body)),
        OutputFormat::Pdf => (".pdf", writer.html_document(page, &body)),
    };
    let stem = page
        .file_name
        .as_ref()
        .map_or_else(|| id.to_owned(), |name| evaluation.scope.render(name, OutputMode::Name));
    let name = file_name(&format!("{}{ending}", stem.trim_end_matches(ending)));
    evaluation.scope.values = answers_alone;
    evaluation.scope.formatting.is_program = false;
    Some(Document::text(name, media_type(ending), &content))
}

impl<'f> DocumentWriter<'_, 'f> {
    fn html_document(&self, page: &FormPage, body: &str) -> String {
        let own_styles = tag("style").html(&page.css);
        if page.template.is_some() && body.to_ascii_lowercase().contains("</head>") {
            let at = body.to_ascii_lowercase().find("</head>").unwrap_or(0);
            return format!("{}{own_styles}{}", &body[..at], &body[at..]);
        }
        let form = self.evaluation.form;
        let title = page.title.as_ref().map(|title| self.evaluation.text(title));
        let head = tag("head").children([
            tag("meta").attr("charset", "utf-8").void(),
            tag("title").text(title.as_ref().unwrap_or(&form.title)),
            tag("style").html(STYLES),
            own_styles,
        ]);
        let heading =
            title.filter(|_| page.template.is_none()).map(|title| tag("h1").text(&title)).unwrap_or_default();
        let html = tag("html").attr("lang", form.messages.language.tag());
        format!(
            "<!doctype html>\n{}\n",
            html.children([head, tag("body").children([heading, body.to_owned()])])
        )
    }

    fn blocks(&self, blocks: &[EvaluatedGroup<'f>]) -> String {
        let is_html = matches!(self.format, OutputFormat::Html | OutputFormat::Pdf);
        let is_row = |block: &EvaluatedGroup<'_>| is_html && block.columns.len() > 1;
        let run = |run: &[EvaluatedGroup<'f>]| {
            let title = run
                .first()
                .and_then(|first| first.group.title.as_ref())
                .map(|title| self.evaluation.text(title));
            let width = run.iter().map(|block| block.columns.len()).max().unwrap_or(0);
            let body = run.iter().map(|block| self.block(block, width));
            let body = if run.iter().any(is_row) { tag("table").children(body) } else { body.collect() };
            title.map(|title| self.heading(&title)).unwrap_or_default() + &body
        };
        // A group of one column stands outside the tables, so that it can run over several pages.
        let runs = tables(blocks)
            .flat_map(|table| table.chunk_by(|a, b| is_row(a) && is_row(b) && b.group.title.is_none()));
        runs.map(run).collect()
    }

    fn block(&self, block: &EvaluatedGroup<'f>, width: usize) -> String {
        let count = block.columns.len();
        let columns = block.columns.iter().map(|items| self.column(items));
        match self.format {
            _ if count == 0 => self.blocks(&block.blocks),
            OutputFormat::Text => columns.collect::<Vec<_>>().join("\t") + "\n",
            OutputFormat::Html | OutputFormat::Pdf if count > 1 => {
                tag("tr").children(columns.enumerate().map(|(index, html)| {
                    tag("td")
                        .optional_attr(
                            "colspan",
                            (index + 1 == count && count < width).then(|| width - index),
                        )
                        .html(html)
                }))
            }
            _ => columns.collect(),
        }
    }

    fn heading(&self, title: &str) -> String {
        match self.format {
            _ if title.is_empty() => String::new(),
            OutputFormat::Text => format!("\n{title}\n"),
            OutputFormat::Xml => tag("title").text(title),
            OutputFormat::Html | OutputFormat::Pdf => tag("h2").text(title),
        }
    }

    fn answer(&self, field: &str, label: &str, display_text: &str) -> String {
        match self.format {
            OutputFormat::Text => format!("{label}: {display_text}"),
            OutputFormat::Xml => tag("field").attr("name", field).attr("label", label).text(display_text),
            OutputFormat::Html | OutputFormat::Pdf => {
                tag("p").children([tag("b").text(label), "<br>".into(), tag("span").lines(display_text)])
            }
        }
    }

    fn summary(&self) -> String {
        let section = |section: summary::Section<'_>| {
            let lines = section.lines.iter();
            let body = match self.format {
                OutputFormat::Text => lines
                    .map(|line| self.answer(line.field, &line.label, &line.display_text) + "\n")
                    .collect(),
                OutputFormat::Xml => {
                    lines.map(|line| self.answer(line.field, &line.label, &line.display_text)).collect()
                }
                OutputFormat::Html | OutputFormat::Pdf => {
                    tag("table").class("summary").children(lines.map(|line| {
                        tag("tr").children([tag("th").text(&line.label), tag("td").lines(&line.display_text)])
                    }))
                }
            };
            self.heading(&section.title) + &body
        };
        summary::sections(self.evaluation).into_iter().map(section).collect()
    }

    /// Without a label, a field is its bare value, which is what a custom template wants.
    fn item(&self, item: &EvaluatedElement<'f>) -> Option<String> {
        let Self { evaluation, format } = self;
        Some(match item {
            EvaluatedElement::Field(slot)
                if slot.field.kind == FieldKind::Hidden && *format != OutputFormat::Xml =>
            {
                return None;
            }
            EvaluatedElement::Field(slot) => match (evaluation.label(slot.field), slot.answer.text()) {
                (label, display_text) if label.is_empty() && *format == OutputFormat::Text => display_text,
                (label, display_text) if label.is_empty() && *format == OutputFormat::Xml => {
                    escape(&display_text).into_owned()
                }
                (label, display_text) if label.is_empty() => escape(&display_text).replace('\n', "<br>"),
                (label, display_text) => self.answer(&slot.field.name, &label, &display_text),
            },
            EvaluatedElement::Text(text) => match format {
                OutputFormat::Text => evaluation.text(text),
                OutputFormat::Xml => tag("text").text(&evaluation.text(text)),
                OutputFormat::Html | OutputFormat::Pdf => tag("p").lines(&evaluation.text(text)),
            },
            EvaluatedElement::Html(html) => evaluation.scope.render(html, self.mode()),
            EvaluatedElement::Summary => self.summary(),
            EvaluatedElement::Button(_) => return None,
        })
    }
}

impl<'f> TemplateWriter<'f> for DocumentWriter<'_, 'f> {
    fn evaluation(&self) -> &Evaluation<'f> {
        self.evaluation
    }

    fn mode(&self) -> OutputMode {
        match self.format {
            OutputFormat::Text => OutputMode::Text,
            OutputFormat::Xml => OutputMode::Xml,
            OutputFormat::Html | OutputFormat::Pdf => OutputMode::Html,
        }
    }

    fn column(&self, items: &[EvaluatedElement<'f>]) -> String {
        let all: Vec<_> = items.iter().filter_map(|item| self.item(item)).collect();
        all.join(if self.format == OutputFormat::Text { "\n" } else { "" })
    }
}
