//! What a page showed, which its post repeats. The visit may have moved on since, by a double
//! click or in another tab. A forged receipt admits no answer that the page would not take anyway.

use super::{
    answer::{Answer, digest},
    code::Code,
    model::{Field, FieldKind, Form},
    post::Post,
    sheet::{Item, Progress, Sheet, first_value},
    visit::Visit,
};

pub const INPUT: &str = "_shown";
/// The query parameter that does the same for a reload.
pub const PARAMETER: &str = "_seen";

/// Words: one for what every page depends on, `@` with the view, `=` with the earlier pages, `#` for each
/// template, and `name.instance.` for each input and static field, with the value or file that it showed.
pub struct Receipt(pub String);

fn mark(field: &Field) -> String {
    format!("{}.{}.", field.name, field.instance)
}

/// On a page with outputs, each template as a mark and a digest of the digits that it gives.
fn figures(progress: &Progress<'_>, sheet: &Sheet<'_>) -> Vec<(String, String)> {
    let items = sheet.items().filter(|_| !sheet.page.outputs.is_empty());
    let templates = items.filter_map(|item| match item {
        Item::Text(code) | Item::Html(code) => Some(*code),
        Item::Button(button) => Some(&button.label),
        _ => None,
    });
    let figure = |code: &Code| {
        let digits: String = progress.text(code).chars().filter(char::is_ascii_digit).collect();
        (format!(" #{}.", digest(&code.source)), digest(&digits))
    };
    templates.chain(&sheet.page.title).filter(|code| code.source.contains("{{")).map(figure).collect()
}

fn context(form: &Form, visit: &Visit) -> String {
    let today = form.uses_today.then(|| jiff::ZonedDateTime::now().date().to_string());
    digest(&(&visit.preloaded, visit.version, today))
}

/// One for each page that has been passed, with the page that it led to. The token keeps answers from
/// being guessed from a URL.
fn page_digests(form: &Form, visit: &Visit) -> Vec<String> {
    let of_step = |step: &[String]| {
        let fields = form.pages.iter().filter(|page| page.id == step[0]).flat_map(|page| page.fields());
        let given = fields.map(|field| visit.answers.get(&field.name).or(visit.preloaded.get(&field.name)));
        digest(&(&visit.token, step, given.collect::<Vec<_>>()))
    };
    visit.trail.windows(2).map(of_step).collect()
}

/// What a link has brought, if the form takes anything from one.
fn link_digest(form: &Form, visit: &Visit) -> Option<String> {
    let has_query = |field: &&Field| field.preload.as_ref().is_some_and(|preload| preload.query.is_some());
    let values: Vec<_> = form.fields().filter(has_query).map(|it| visit.preloaded.get(&it.name)).collect();
    let salt = values.iter().any(Option::is_some).then_some(&visit.token);
    (!values.is_empty()).then(|| digest(&(salt, values)))
}

fn seen(form: &Form, visit: &Visit) -> String {
    let link = link_digest(form, visit).map(|digest| format!("{digest}.")).unwrap_or_default();
    link + &page_digests(form, visit).join("-")
}

/// The query string of the visit's current page.
pub fn address(form: &Form, visit: &Visit) -> String {
    match seen(form, visit) {
        seen if seen.is_empty() => format!("?_page={}", visit.page()),
        seen => format!("?_page={}&{PARAMETER}={seen}", visit.page()),
    }
}

/// The first place of the trail whose answers are no longer those that `seen` stands for.
pub fn first_change(form: &Form, visit: &Visit, seen: &str) -> Option<usize> {
    let (link, pages) = seen.split_once('.').unwrap_or(("", seen));
    if !link.is_empty() && link_digest(form, visit).is_some_and(|now| now != link) {
        return Some(0);
    }
    page_digests(form, visit).iter().zip(pages.split_terminator('-')).position(|(now, then)| now != then)
}

impl Receipt {
    /// `view` tells this showing of the page from every other.
    pub fn of(visit: &Visit, progress: &Progress<'_>, sheet: &Sheet<'_>, view: &str) -> Self {
        let word = |field: &Field| {
            let held = match field.kind {
                FieldKind::File => Some(digest(&visit.answers.get(&field.name))),
                _ => field.input.as_ref().map(|_| digest(&first_value(field, &progress.scope).0)),
            };
            format!(" {}{}", mark(field), held.unwrap_or_default())
        };
        let form = progress.form;
        let slots = sheet.slots().filter(|slot| slot.is_input || slot.field.kind == FieldKind::Static);
        let figures = figures(progress, sheet).into_iter().map(|(mark, digits)| mark + &digits);
        let words: String = slots.map(|slot| word(slot.field)).chain(figures).collect();
        Self(format!("{} @{view} ={}{words}", context(form, visit), seen(form, visit)))
    }

    /// `None` for a program that posts without one.
    pub fn in_post(post: &Post) -> Option<Self> {
        post.all(INPUT).last().map(|words| Self(words.into()))
    }

    pub fn view(&self) -> Option<&str> {
        self.word('@').filter(|view| view.len() <= 8)
    }

    pub fn first_change(&self, form: &Form, visit: &Visit) -> Option<usize> {
        first_change(form, visit, self.word('=')?)
    }

    /// Whether the form's revision, the preloaded values and the date are still the same.
    pub fn has_context_of(&self, form: &Form, visit: &Visit) -> bool {
        self.0.starts_with(&context(form, visit))
    }

    pub fn asked_for(&self, field: &Field) -> bool {
        self.0.contains(&format!(" {}", mark(field)))
    }

    pub fn proposed(&self, field: &Field, answer: &Answer) -> bool {
        field.input.is_some() && self.0.contains(&format!(" {}{}", mark(field), digest(answer)))
    }

    pub fn had_other_figures(&self, progress: &Progress<'_>, sheet: &Sheet<'_>) -> bool {
        let differs = |(mark, digits): &(String, String)| {
            self.0.contains(mark) && !self.0.contains(&format!("{mark}{digits}"))
        };
        figures(progress, sheet).iter().any(differs)
    }

    pub fn held_file(&self, field: &Field, file: Option<&Answer>) -> bool {
        self.0.contains(&format!(" {}{}", mark(field), digest(&file)))
    }

    fn word(&self, sign: char) -> Option<&str> {
        self.0.split(' ').find_map(|word| word.strip_prefix(sign))
    }
}
