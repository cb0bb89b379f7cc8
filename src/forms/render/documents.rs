//! Output pages as HTML, text, XML or the HTML of a PDF.

use super::{
    custom_template::{TemplateWriter, tables},
    markup::Markup,
    summary,
    tag::{html_root, tag},
};
use crate::forms::{
    definition::{FieldKind, FormPage, Group, OutputFormat},
    session::{EvaluatedElement, EvaluatedGroup, Evaluation},
    template::OutputMode,
    values::{Document, file_name, media_type},
};

const STYLES: &str = "body{font-family:sans-serif;font-size:11pt;line-height:1.4}\
    table{width:100%;border-collapse:collapse;margin:0 0 10pt}th,td{padding:4pt 8pt 4pt 0;text-align:left;vertical-align:top}\
    h2{font-size:13pt;margin:14pt 0 4pt}p{margin:0 0 6pt}p,td{overflow-wrap:anywhere}\
    .summary{table-layout:fixed}.summary tbody th{width:40%}.summary th,.summary td{border-bottom:1px solid #ccc}";

const LOGO_PIXELS: u8 = 56;
const XML_DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

struct DocumentWriter<'a, 'f> {
    evaluation: &'a Evaluation<'f>,
    format: OutputFormat,
}

/// The output page or static file with this id. XML always has numbers and dates in stored format.
pub fn document(id: &str, evaluation: &mut Evaluation<'_>) -> Option<Document> {
    write(id, evaluation, false)
}

/// With numbers and dates in stored format.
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
        Some(segments) => writer.fill(segments, &evaluated.groups, None),
        None => writer.groups(&evaluated.groups),
    };
    let (ending, content) = match page.format {
        OutputFormat::Text => (".txt", body),
        OutputFormat::Xml if page.template.is_some() => (".xml", Markup::raw(body.as_str().trim_start())),
        OutputFormat::Xml => {
            (".xml", Markup::raw(XML_DECLARATION) + tag("form").html(body) + Markup::raw("\n"))
        }
        OutputFormat::Html => (".html", writer.html_document(page, body)),
        OutputFormat::Pdf => (".pdf", writer.html_document(page, body)),
    };
    let stem = page
        .file_name
        .as_ref()
        .map_or_else(|| id.to_owned(), |name| evaluation.scope.render(name, OutputMode::Name));
    let name = file_name(&format!("{}{ending}", stem.trim_end_matches(ending)));
    evaluation.scope.values = answers_alone;
    evaluation.scope.formatting.is_program = false;
    Some(Document::text(name, media_type(ending), content.as_str()))
}

impl<'f> DocumentWriter<'_, 'f> {
    fn html_document(&self, page: &FormPage, body: Markup) -> Markup {
        let own_styles = tag("style").html(Markup::raw(&page.css));
        if page.template.is_some()
            && let Some(at) = body.as_str().to_ascii_lowercase().find("</head>")
        {
            let (head, rest) = body.as_str().split_at(at);
            return Markup::raw(head) + own_styles + Markup::raw(rest);
        }
        let form = self.evaluation.form;
        let title = page.title.as_ref().map(|title| self.evaluation.text(title));
        let head = tag("head").children([
            tag("meta").attr("charset", "utf-8").void(),
            tag("title").text(title.as_ref().unwrap_or(&form.title)),
            tag("style").html(Markup::raw(STYLES)),
            own_styles,
        ]);
        let heading =
            title.filter(|_| page.template.is_none()).map(|title| tag("h1").text(&title)).unwrap_or_default();
        // Mail programs do not show a `data:` image.
        let logo = form.logo.as_ref().filter(|_| self.format == OutputFormat::Pdf && page.template.is_none());
        let logo = logo.map(|url| {
            tag("p").html(tag("img").attr("src", url).attr("alt", "").attr("height", LOGO_PIXELS).void())
        });
        html_root(
            form.messages.language,
            head,
            tag("body").children([logo.unwrap_or_default(), heading, body]),
        )
    }

    fn groups(&self, groups: &[EvaluatedGroup<'f>]) -> Markup {
        let is_html = matches!(self.format, OutputFormat::Html | OutputFormat::Pdf);
        let is_row = |evaluated_group: &EvaluatedGroup<'_>| {
            is_html && evaluated_group.columns.len() > 1 && !evaluated_group.group.has_own_layout()
        };
        let run = |run: &[EvaluatedGroup<'f>]| {
            let title = run
                .first()
                .and_then(|first| first.group.title.as_ref())
                .map(|title| self.evaluation.text(title));
            let width = run.iter().map(|evaluated_group| evaluated_group.columns.len()).max().unwrap_or(0);
            let body = run.iter().map(|evaluated_group| self.group(evaluated_group, width));
            let body = if run.iter().any(is_row) { tag("table").children(body) } else { body.collect() };
            let whole = title.map(|title| self.heading(&title)).unwrap_or_default() + body;
            match run {
                [EvaluatedGroup { group: Group { path: Some(path), .. }, .. }] => {
                    tag("div").class("group").attr("data-path", path).html(whole)
                }
                _ => whole,
            }
        };
        // A one-column group goes outside the tables, so that it can span several pages.
        let runs = tables(groups)
            .flat_map(|table| table.chunk_by(|a, b| is_row(a) && is_row(b) && b.group.title.is_none()));
        runs.map(run).collect()
    }

    fn group(&self, evaluated_group: &EvaluatedGroup<'f>, width: usize) -> Markup {
        let count = evaluated_group.columns.len();
        let columns = (0..count).map(|index| self.column(evaluated_group, index));
        let EvaluatedGroup { group, groups, .. } = evaluated_group;
        if let Some(segments) = &group.template {
            return self.fill(segments, groups, Some(evaluated_group));
        }
        let total: u32 = (0..count).map(|index| u32::from(group.width(index))).sum();
        let style = |index| {
            (!group.widths.is_empty())
                .then(|| format!("width:{}%", u32::from(group.width(index)) * 100 / total))
        };
        match self.format {
            _ if count == 0 => self.groups(&evaluated_group.groups),
            OutputFormat::Text => Markup::join(columns, "\t") + Markup::raw("\n"),
            OutputFormat::Html | OutputFormat::Pdf if count > 1 => {
                tag("tr").children(columns.enumerate().map(|(index, html)| {
                    tag("td")
                        .optional_attr("style", style(index))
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

    fn heading(&self, title: &str) -> Markup {
        match self.format {
            _ if title.is_empty() => Markup::default(),
            OutputFormat::Text => Markup::raw(format!("\n{title}\n")),
            OutputFormat::Xml => tag("title").text(title),
            OutputFormat::Html | OutputFormat::Pdf => tag("h2").text(title),
        }
    }

    fn answer(&self, field: &str, label: &str, display_text: &str) -> Markup {
        match self.format {
            OutputFormat::Text => Markup::raw(format!("{label}: {display_text}")),
            OutputFormat::Xml => tag("field").attr("name", field).attr("label", label).text(display_text),
            OutputFormat::Html | OutputFormat::Pdf => tag("p").children([
                tag("b").text(label),
                Markup::raw("<br>"),
                tag("span").lines(display_text),
            ]),
        }
    }

    fn summary(&self) -> Markup {
        let section = |section: summary::Section<'_>| {
            let lines = section.lines.iter();
            let body = match self.format {
                OutputFormat::Text => lines
                    .map(|line| self.answer(line.field, &line.label, &line.display_text) + Markup::raw("\n"))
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
            self.heading(&section.title) + body
        };
        summary::sections(self.evaluation).into_iter().map(section).collect()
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

    fn whole_group(&self, evaluated_group: &EvaluatedGroup<'f>) -> Markup {
        self.groups(std::slice::from_ref(evaluated_group))
    }

    /// A field without a label is only its value, as a custom template needs it.
    fn element(&self, item: &EvaluatedElement<'f>) -> Option<Markup> {
        let Self { evaluation, format } = self;
        Some(match item {
            EvaluatedElement::Field(evaluated_field)
                if evaluated_field.field.kind == FieldKind::Hidden && *format != OutputFormat::Xml =>
            {
                return None;
            }
            EvaluatedElement::Field(evaluated_field) => {
                match (evaluation.label(evaluated_field.field), evaluated_field.answer.text()) {
                    (label, display_text) if label.is_empty() && *format == OutputFormat::Text => {
                        Markup::raw(display_text)
                    }
                    (label, display_text) if label.is_empty() && *format == OutputFormat::Xml => {
                        Markup::text(&display_text)
                    }
                    (label, display_text) if label.is_empty() => Markup::lines(&display_text),
                    (label, display_text) => self.answer(&evaluated_field.field.name, &label, &display_text),
                }
            }
            EvaluatedElement::Text(text) => match format {
                OutputFormat::Text => Markup::raw(evaluation.text(text)),
                OutputFormat::Xml => tag("text").text(&evaluation.text(text)),
                OutputFormat::Html | OutputFormat::Pdf => tag("p").lines(&evaluation.text(text)),
            },
            EvaluatedElement::Html(html) => self.render(html),
            EvaluatedElement::Summary => self.summary(),
            EvaluatedElement::Button(_) => return None,
        })
    }
}
