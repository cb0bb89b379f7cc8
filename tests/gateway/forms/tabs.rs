//! One browser with several tabs, a history, and a network that loses responses.

use std::collections::BTreeMap;

use proptest::{collection::vec, prelude::*, test_runner::TestRunner};

use super::{visitor::MULTIPART, *};

const ASK: &str = "{ field: a }, { field: u, type: file }, { button: next }";
const STORE: &str = "outputs: [{ store: true }]";
const FLAGS: [&str; 2] = ["--form-rate-limit", "1000000"];

#[derive(Clone, Debug)]
enum Step {
    /// Presses the button that leads on, after typing a new name or choosing a new file, or neither.
    Submit {
        types: bool,
        uploads: bool,
        is_lost: bool,
    },
    Repeat,
    BackButton,
    History,
    Reload,
    Open,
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
    let both = [("one", "", ASK), ("two", &*summary, "{ button: previous }, { button: next }")];
    format!("{}storage: {storage}", if has_summary { pages(&both) } else { pages(&[("one", STORE, ASK)]) })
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
            (Step::Submit { types, uploads, is_lost: loses }, "one" | "two") => {
                (post, is_lost) =
                    (Some(self.fill_in(&page, types.then_some(number), uploads.then_some(number))), *loses);
            }
            (Step::Reload, _) if !page.link.is_empty() => drop(page.open(&page.link.clone())),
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

    fn fill_in(&self, page: &Visitor, name: Option<usize>, file: Option<usize>) -> Post {
        if page.page() == "two" {
            let shown: BTreeMap<_, _> = page.texts("dt").into_iter().zip(page.texts("dd")).collect();
            let answer = |name| shown.get(name).map_or("", |it| it.trim_matches('–'));
            return Post {
                body: page.multipart("Next", &[], &[]),
                booking: Some(format!("a={} u={}", answer("a"), answer("u"))),
            };
        }
        let name = name.map_or(page.value("a"), |number| format!("name{number}"));
        let file = file.map(|number| format!("file{number}"));
        let files = Vec::from_iter(file.iter().map(|file| ("u", file.as_str(), file.as_bytes())));
        let held = page.html.split_once("Uploaded: ").map_or("", |(_, rest)| rest.split('<').next().unwrap());
        let booking = format!("a={name} u={}", file.as_deref().unwrap_or(held));
        Post {
            body: page.multipart("Next", &[("a", &name)], &files),
            booking: (!self.has_summary).then_some(booking),
        }
    }

    fn check(&mut self, page: &Visitor, post: Option<Post>) {
        assert!([200, 422].contains(&page.status), "{} {:?}", page.status, page.texts("main"));
        let stored = self.gateway.stored(&self.name);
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
    let submit = (prop::bool::weighted(0.7), prop::bool::weighted(0.3), prop::bool::weighted(0.2))
        .prop_map(|(types, uploads, is_lost)| Step::Submit { types, uploads, is_lost });
    let step = prop_oneof![
        40 => submit, 8 => Just(Step::Repeat), 5 => Just(Step::BackButton), 12 => Just(Step::History),
        6 => Just(Step::Reload), 5 => Just(Step::Open), 1 => Just(Step::Restart),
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
fn a_summary_that_another_tab_has_outdated_is_shown_again() {
    let (gateway, _site) = serve(&[]);
    for storage in ["database", "cookie"] {
        let mut first = gateway.form(storage, &definition(true, storage));
        let mut second = first.clone();
        second.cookies = first.press("Next", &[("a", "Ann")]).cookies.clone();
        first.cookies = second.press("Next", &[("a", "Bob")]).cookies.clone();
        assert_has(&first.press("Next", &[]).notice(), "perhaps in another tab");
        assert_eq!(gateway.stored(storage), [""; 0]);
        first.press("Next", &[("a", "Ann")]).press("Next", &[]);
        assert_eq!(gateway.stored(storage), ["a=Ann u="]);
    }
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
                    if !gateway.stored(storage).contains(&format!("a={name} u={name}")) {
                        assert_has(&tab.notice(), "These have not been sent");
                    }
                });
            }
        });
        let mut stored = gateway.stored(storage);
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
