//! One browser with several tabs, a history, and a network that loses responses.

use std::collections::BTreeMap;

use proptest::{collection::vec, prelude::*, test_runner::TestRunner};

use super::{visitor::MULTIPART, *};

const ASK: &str = "{ field: e, type: static, preload: { query: e } }, { field: a }, { field: u, type: file }, { button: next }";
const STORE: &str = "outputs: [{ store: true }]";
const FLAGS: [&str; 2] = ["--form-rate-limit", "1000000"];

#[derive(Clone, Debug)]
enum Step {
    /// Presses the button that leads on, after typing a new name or choosing a new file, or neither.
    Submit {
        types: bool,
        uploads: bool,
        skips: bool,
        is_lost: bool,
    },
    Repeat,
    BackButton,
    History,
    Reload,
    /// With a link that preloads this number, or a plain one.
    Open(Option<u8>),
    Restart,
}

/// A post, with the booking that the visitor confirms by it, if any.
#[derive(Clone)]
struct Post {
    body: Vec<u8>,
    booking: Option<String>,
}

#[derive(Default)]
struct Tab {
    /// The last is the page that it shows.
    history: Vec<Visitor>,
    last_post: Option<Post>,
}

struct Browser<'a> {
    site: &'a Site,
    gateway: &'a mut Gateway,
    name: String,
    has_summary: bool,
    cookies: BTreeMap<String, String>,
    /// The model: what is stored, each with the post that did it.
    booked: Vec<(String, Vec<u8>)>,
}

fn definition(has_summary: bool, storage: &str) -> String {
    let summary = format!("summary: true, {STORE}");
    let first = format!("{ASK}, {{ button: gotoPage, page: two, label: Skip }}");
    let all = [
        ("one", "", &*first),
        ("extra", "", "{ field: x }, { button: next }"),
        ("two", &*summary, "{ button: previous }, { button: next }"),
    ];
    format!("{}storage: {storage}", if has_summary { pages(&all) } else { pages(&[("one", STORE, ASK)]) })
}

/// Without the empty answers, which a summary leaves out.
fn given(answers: &str) -> String {
    answers.split(' ').filter(|pair| !pair.ends_with('=')).collect::<Vec<_>>().join(" ")
}

fn stored(gateway: &Gateway, form: &str) -> Vec<String> {
    gateway.stored(form).iter().map(|answers| given(answers)).collect()
}

impl Browser<'_> {
    fn take(&mut self, tab: &mut Tab, step: &Step, number: usize) {
        let mut page = tab.history.last().cloned().unwrap_or_default();
        (page.base, page.cookies) = (self.gateway.url("/forms/"), self.cookies.clone());
        let (mut post, mut is_lost) = (None, false);
        match (step, page.page().as_str()) {
            (Step::Restart, _) => return *self.gateway = self.site.serve(&FLAGS),
            (Step::History, _) if tab.history.len() > 1 => return drop(tab.history.pop()),
            (Step::Repeat, _) if tab.last_post.is_some() => post = tab.last_post.clone(),
            (Step::BackButton, "two") => {
                post = Some(Post { body: page.multipart("Back", &[], &[]), booking: None })
            }
            (Step::Submit { types, uploads, skips, is_lost: loses }, "one" | "extra" | "two") => {
                let button = if *skips && self.has_summary && page.page() == "one" { "Skip" } else { "Next" };
                (post, is_lost) = (
                    Some(self.fill_in(&page, button, types.then_some(number), uploads.then_some(number))),
                    *loses,
                );
            }
            (Step::Reload, _) if !page.link.is_empty() => drop(page.open(&page.link.clone())),
            (Step::Open(Some(event)), _) => drop(page.open(&format!("{}?e={event}", self.name))),
            _ => drop(page.open(&self.name)),
        }
        if let Some(post) = &post {
            page.post(MULTIPART, &post.body);
            tab.last_post = Some(post.clone());
        }
        self.check(&page, post);
        if !is_lost {
            self.cookies.clone_from(&page.cookies);
            tab.history.push(page);
        }
    }

    fn fill_in(&self, page: &Visitor, button: &str, name: Option<usize>, file: Option<usize>) -> Post {
        if page.page() == "two" {
            let shown = page.texts("dt").into_iter().zip(page.texts("dd"));
            let answers: Vec<_> =
                shown.map(|(name, answer)| format!("{name}={}", answer.trim_matches('–'))).collect();
            return Post { body: page.multipart(button, &[], &[]), booking: Some(given(&answers.join(" "))) };
        }
        if page.page() == "extra" {
            let extra = name.map_or(page.value("x"), |number| number.to_string());
            return Post { body: page.multipart(button, &[("x", &extra)], &[]), booking: None };
        }
        // Few names, so that tabs often differ in something else alone.
        let name = name.map_or(page.value("a"), |number| format!("name{}", number % 2));
        let file = file.map(|number| format!("file{number}"));
        let files = Vec::from_iter(file.iter().map(|file| ("u", file.as_str(), file.as_bytes())));
        let held = page.html.split_once("Uploaded: ").map_or("", |(_, rest)| rest.split('<').next().unwrap());
        let booking = given(&format!(
            "e={} a={name} u={}",
            page.texts(".value").concat(),
            file.as_deref().unwrap_or(held)
        ));
        Post {
            body: page.multipart(button, &[("a", &name)], &files),
            booking: (!self.has_summary).then_some(booking),
        }
    }

    fn check(&mut self, page: &Visitor, post: Option<Post>) {
        assert!([200, 422].contains(&page.status), "{} {:?}", page.status, page.texts("main"));
        let stored = stored(self.gateway, &self.name);
        if let Some(Post { body, booking: Some(booking) }) = post {
            let is_new = stored.len() > self.booked.len();
            if is_new {
                assert!(self.booked.iter().all(|(_, earlier)| *earlier != body), "one post has booked twice");
                self.booked.push((booking.clone(), body));
            }
            let is_thanked = page.page() == "_done" && page.notice().is_empty();
            if is_thanked || page.notice() == "That page had already been sent." {
                assert!(stored.contains(&booking), "thanked for {booking}, but stored {stored:?}");
            } else {
                assert!(!is_new, "booked without a word of thanks");
                assert!(
                    page.notice().len() + page.mistakes().len() > 0,
                    "{booking} was dropped without a word"
                );
            }
        }
        assert_eq!(stored, Vec::from_iter(self.booked.iter().map(|(booking, _)| booking.as_str())));
    }
}

#[test]
fn whatever_a_browser_does_only_what_a_page_showed_is_stored_and_nothing_is_lost_silently() {
    let submit =
        (prop::bool::weighted(0.7), prop::bool::weighted(0.3), any::<bool>(), prop::bool::weighted(0.2))
            .prop_map(|(types, uploads, skips, is_lost)| Step::Submit { types, uploads, skips, is_lost });
    let step = prop_oneof![
        50 => submit, 8 => Just(Step::Repeat), 5 => Just(Step::BackButton), 12 => Just(Step::History),
        6 => Just(Step::Reload), 7 => prop::option::of(1..4_u8).prop_map(Step::Open), 1 => Just(Step::Restart),
    ];
    let site = Site::new(&even_tree(&[1]));
    let state = std::cell::RefCell::new((site.serve(&FLAGS), 0, 0));
    let check = |(has_summary, storage, steps): (bool, &str, Vec<(usize, Step)>)| {
        let (gateway, forms, bookings) = &mut *state.borrow_mut();
        *forms += 1;
        let name = format!("f{forms}");
        gateway.form(&name, &definition(has_summary, storage));
        let mut browser =
            Browser { site: &site, gateway, name, has_summary, cookies: BTreeMap::new(), booked: Vec::new() };
        let mut tabs: [Tab; 3] = Default::default();
        steps
            .iter()
            .enumerate()
            .for_each(|(number, (tab, step))| browser.take(&mut tabs[*tab], step, number));
        *bookings += browser.booked.len();
        Ok(())
    };
    let cases =
        (any::<bool>(), prop::sample::select(&["database", "cookie"][..]), vec((0..3_usize, step), 1..60));
    TestRunner::new(ProptestConfig { max_shrink_iters: 300, ..seeded(40) }).run(&cases, check).unwrap();
    assert!(state.borrow().2 > 100, "too few bookings to prove anything: {}", state.borrow().2);
}

#[test]
fn two_tabs_on_different_routes_each_book_what_they_showed() {
    let (gateway, _site) = serve(&[]);
    for storage in ["database", "cookie"] {
        let mut first = gateway.form(storage, &definition(true, storage));
        let mut second = first.clone();
        second.cookies = first.press("Skip", &[("a", "Ann")]).cookies.clone();
        first.cookies = second.press("Next", &[("a", "Ann")]).press("Next", &[("x", "41")]).cookies.clone();
        second.cookies = first.press("Next", &[]).cookies.clone();
        assert_eq!(stored(&gateway, storage), ["a=Ann"]);
        assert_has(&second.press("Next", &[]).notice(), "What you see here has not been sent");
        assert_eq!(second.press("Next", &[]).page(), "_done");
        assert_eq!(stored(&gateway, storage), ["a=Ann", "a=Ann x=41"]);
    }
}

#[test]
fn two_links_in_two_tabs_each_book_their_own_event() {
    let (gateway, _site) = serve(&[]);
    let mut first = gateway.form("f", &definition(false, "database"));
    let mut second = first.open("f?e=concert").clone();
    first.cookies = second.open("f?e=theatre").cookies.clone();
    second.cookies = first.press("Next", &[("a", "Ann")]).cookies.clone();
    assert_eq!([first.page(), second.press("Next", &[("a", "Ann")]).page()], ["_done"; 2]);
    assert_eq!(stored(&gateway, "f"), ["e=concert a=Ann", "e=theatre a=Ann"]);
}

#[test]
fn a_page_without_a_usable_snapshot_is_shown_again() {
    let (gateway, _site) = serve(&["--max-body-kib", "16"]);
    let long = "A".repeat(3000);
    for (form, name, route) in [("large", &*long, "Skip"), ("foreign", "Ann", "Next")] {
        let mut first = gateway.form(form, &definition(true, "database"));
        let mut second = first.clone();
        second.cookies = first.press("Skip", &[("a", name)]).cookies.clone();
        first.cookies = second.press(route, &[("a", "Ann")]).cookies.clone();
        let foreign = Visitor::at(&gateway, form).press("Skip", &[("a", "Eve")]).value("_state");
        let replaced = [("_state", &*foreign)];
        first.press("Next", if form == "foreign" { &replaced } else { &[] });
        assert_has(&first.notice(), "perhaps in another tab");
        assert_eq!(gateway.stored(form), [""; 0]);
    }
}

#[test]
fn a_total_that_the_post_has_changed_is_shown_before_it_is_stored() {
    let (gateway, _site) = serve(&[]);
    for kind in ["static", "number"] {
        let total = format!("{{ field: total, type: {kind}, input: n * 10 }}");
        let mut visitor =
            gateway.form(kind, &one_page(&["{ field: n, type: number, default: 4 }", &total], ""));
        assert_has(&visitor.press("Next", &[("n", "45")]).notice(), "Your answers have changed this page");
        assert_eq!(gateway.stored(kind), [""; 0]);
        visitor.press("Next", &[]);
        Visitor::at(&gateway, kind).press("Next", &[]);
        assert_eq!(gateway.stored(kind), ["n=45 total=450", "n=4 total=40"]);
    }
}

#[test]
fn a_price_in_a_text_or_on_the_button_is_a_total_too() {
    let (gateway, _site) = serve(&[]);
    for (form, element, is_shown_again) in [
        ("text", "{ text: 'Total {{ n * 10 }}' }", true),
        ("button", "{ button: next, label: 'Book for {{ n * 10 }}' }", true),
        ("words", "{ text: '{{ \"Many\" if n > 9 else \"Few\" }} seats' }", false),
        ("circular", "{ field: t, type: static, input: t + 5 }", false),
    ] {
        let mut visitor =
            gateway.form(form, &one_page(&["{ field: n, type: number, default: 4 }", element], ""));
        assert_eq!(visitor.press("Next", &[("n", "45")]).page() == "one", is_shown_again, "{form}");
        assert!(!is_shown_again || visitor.press("Next", &[]).page() == "_done");
    }
}

#[test]
fn a_tab_neither_replaces_a_booking_nor_takes_the_later_answers_of_another() {
    let (gateway, _site) = serve(&[]);
    let all = pages(&[
        ("one", "", "{ field: a }, { button: next }, { button: last, label: Last }"),
        ("two", "", "{ field: n }, { button: next }, { button: first, label: First }"),
        ("three", STORE, "{ button: next }"),
        ("four", "", "{ button: first, label: First }"),
    ]);
    let mut first = gateway.form("f", &all);
    let mut second = first.press("Next", &[("a", "Ann")]).press("First", &[("n", "4")]).clone();
    second.press("Next", &[("a", "Bob")]).press("Next", &[("n", "45")]);
    first.press("Last", &[]).press("Next", &[]).press("First", &[]);
    assert_has(&second.press("Next", &[]).notice(), "has been sent with other answers");
    assert_eq!(gateway.stored("f"), ["a=Ann n=4"]);
}

#[test]
fn a_double_click_on_back_or_clear_does_the_same_as_one() {
    let (gateway, _site) = serve(&[]);
    let second = "{ field: b }, { button: previous }, { button: clear, label: Clear }";
    gateway.form("f", &pages(&[("one", STORE, "{ field: a }, { button: next }"), ("two", "", second)]));
    for (button, kept) in [("Back", "typed"), ("Clear", "")] {
        let mut visitor = Visitor::at(&gateway, "f");
        visitor.press("Next", &[]).clone().press(button, &[("b", "typed")]);
        assert_eq!(visitor.press(button, &[("b", "typed")]).notice(), "");
        assert_eq!(visitor.press("Next", &[]).value("b"), kept);
    }
}

#[test]
fn what_a_link_has_brought_outlasts_the_session() {
    let (gateway, _site) = serve(&[]);
    let mut visitor = gateway.form("f", &definition(false, "database"));
    visitor.open("f?e=opera").cookies.clear();
    assert_has(&visitor.press("Next", &[("a", "Ann")]).notice(), "session has ended");
    visitor.press("Next", &[]);
    assert_eq!(stored(&gateway, "f"), ["e=opera a=Ann"]);
}

#[test]
fn posts_at_the_same_moment_neither_mix_nor_double() {
    let (gateway, _site) = serve(&[]);
    for storage in ["database", "cookie"] {
        let page = gateway.form(storage, &definition(false, storage));
        std::thread::scope(|scope| {
            for name in ["Ann", "Bob", "Ann", "Cem", "Bob"] {
                let (mut tab, gateway) = (page.clone(), &gateway);
                scope.spawn(move || {
                    tab.upload("Next", &[("a", name)], &[("u", name, b"x")]);
                    if !stored(gateway, storage).contains(&format!("a={name} u={name}")) {
                        assert_has(&tab.notice(), "What you see here has not been sent");
                    }
                });
            }
        });
        let mut stored = stored(&gateway, storage);
        stored.sort();
        assert!(!stored.is_empty() && stored.windows(2).all(|pair| pair[0] != pair[1]), "{stored:?}");
        assert!(stored.iter().all(|line| line[2..5] == line[8..]), "{stored:?}");
    }
}

#[test]
fn a_finished_visit_leaves_the_room_for_uploads_to_others() {
    let (gateway, _site) = serve(&["--max-pending-upload-mib", "1"]);
    gateway.form("f", &definition(false, "cookie"));
    for _ in 0..3 {
        assert_eq!(
            Visitor::at(&gateway, "f").upload("Next", &[], &[("u", "big", &[7; 700_000])]).page(),
            "_done"
        );
    }
}
