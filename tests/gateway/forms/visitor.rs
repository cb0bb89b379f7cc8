//! A browser without JavaScript: it keeps cookies, and posts what the page's controls hold.

use std::collections::BTreeMap;

use scraper::{ElementRef, Html, Selector};

use crate::support::{Gateway, Reply};

#[derive(Clone, Default)]
pub struct Visitor {
    pub base: String,
    pub name: String,
    /// What a reload would fetch.
    pub link: String,
    pub cookies: BTreeMap<String, String>,
    pub status: u16,
    pub html: String,
    /// Where a redirect to another site has led.
    pub left_for: String,
}

pub const MULTIPART: &str = "multipart/form-data; boundary=cut";

pub type Pairs<'a> = &'a [(&'a str, &'a str)];

impl Visitor {
    /// `link` is a form's name, perhaps with a query string.
    pub fn at(gateway: &Gateway, link: &str) -> Self {
        let mut visitor = Self { base: gateway.url("/forms/"), ..Self::default() };
        visitor.open(link);
        visitor
    }

    pub fn open(&mut self, link: &str) -> &mut Self {
        let reply = self.get(link);
        self.link = link.into();
        self.name = link.split('?').next().unwrap().into();
        self.follow(reply)
    }

    pub fn cookie(&self) -> String {
        self.cookies.values().cloned().collect::<Vec<_>>().join("; ")
    }

    pub fn get(&self, link: &str) -> Reply {
        Gateway::fetch("GET", &format!("{}{link}", self.base), &[("cookie", &self.cookie())], b"").unwrap()
    }

    pub fn post(&mut self, media_type: &str, body: &[u8]) -> &mut Self {
        let cookie = self.cookie();
        let headers = [("cookie", cookie.as_str()), ("content-type", media_type)];
        let action = self.all("form", |form| form.attr("action").unwrap().to_owned()).pop();
        let url = format!("{}{}", self.base, action.as_ref().unwrap_or(&self.name));
        let reply = Gateway::fetch("POST", &url, &headers, body).unwrap();
        self.follow(reply)
    }

    /// `typed` replaces the controls of the same names, and may name some that the page lacks.
    #[track_caller]
    pub fn press(&mut self, label: &str, typed: Pairs) -> &mut Self {
        let body =
            form_urlencoded::Serializer::new(String::new()).extend_pairs(self.pairs(label, typed)).finish();
        self.post("application/x-www-form-urlencoded", body.as_bytes())
    }

    /// What the page's script does after a change. The page stays if there is no update.
    pub fn update(&mut self, typed: Pairs) -> &mut Self {
        let kept = self.controls().into_iter().filter(|(name, _)| typed.iter().all(|(key, _)| key != name));
        let body =
            form_urlencoded::Serializer::new(String::new()).extend_pairs(kept).extend_pairs(typed).finish();
        let headers = [("cookie", &*self.cookie()), ("content-type", "application/x-www-form-urlencoded")];
        let reply =
            Gateway::fetch("POST", &format!("{}{}?_live", self.base, self.name), &headers, body.as_bytes())
                .unwrap();
        assert_eq!(reply.header("set-cookie"), "");
        self.status = reply.status;
        if reply.status == 200 {
            self.html = reply.text();
        }
        self
    }

    /// Each file is its field, its name and its content.
    #[track_caller]
    pub fn upload(&mut self, label: &str, typed: Pairs, files: &[(&str, &str, &[u8])]) -> &mut Self {
        let body = self.multipart(label, typed, files);
        self.post(MULTIPART, &body)
    }

    #[track_caller]
    pub fn multipart(&self, label: &str, typed: Pairs, files: &[(&str, &str, &[u8])]) -> Vec<u8> {
        let (pairs, mut body) = (self.pairs(label, typed), Vec::new());
        let texts = pairs.iter().map(|(name, value)| (format!("name=\"{name}\""), value.as_bytes()));
        let files = files
            .iter()
            .map(|(field, name, content)| (format!("name=\"{field}\"; filename=\"{name}\""), *content));
        for (disposition, content) in texts.chain(files) {
            body.extend(format!("--cut\r\nContent-Disposition: form-data; {disposition}\r\n\r\n").bytes());
            body.extend([content, b"\r\n"].concat());
        }
        [&body[..], b"--cut--\r\n"].concat()
    }

    pub fn all<T>(&self, selector: &str, read: impl Fn(ElementRef) -> T) -> Vec<T> {
        Html::parse_document(&self.html).select(&Selector::parse(selector).unwrap()).map(read).collect()
    }

    pub fn texts(&self, selector: &str) -> Vec<String> {
        self.all(selector, |element| element.text().collect())
    }

    pub fn page(&self) -> String {
        self.value("_page")
    }

    pub fn value(&self, name: &str) -> String {
        self.controls()
            .into_iter()
            .filter(|(key, _)| key == name)
            .map(|(_, value)| value)
            .collect::<Vec<_>>()
            .join(",")
    }

    /// The names of the fields that the page asks for.
    pub fn asked(&self) -> String {
        self.all("[data-field]", |field| field.attr("data-field").unwrap().to_owned()).join(" ")
    }

    pub fn mistakes(&self) -> Vec<String> {
        self.texts(".mistake")
    }

    pub fn notice(&self) -> String {
        self.texts(".notice").concat()
    }

    pub fn download(&self, index: usize) -> Reply {
        self.get(&self.all(".downloads a", |link| link.attr("href").unwrap().to_owned())[index])
    }

    fn controls(&self) -> Vec<(String, String)> {
        let sent =
            "input[name]:not([type=radio], [type=checkbox], [type=file]), input[checked], textarea, select";
        self.all(sent, |control| {
            let value = match control.value().name() {
                "textarea" => control.text().collect(),
                "select" => control
                    .child_elements()
                    .find(|it| it.attr("selected").is_some())
                    .map_or("", |it| it.attr("value").unwrap())
                    .into(),
                _ => control.attr("value").unwrap_or_default().to_owned(),
            };
            (control.attr("name").unwrap().to_owned(), value)
        })
    }

    #[track_caller]
    fn pairs(&self, label: &str, typed: Pairs) -> Vec<(String, String)> {
        let pair = |button: ElementRef| {
            (button.attr("name").unwrap().to_owned(), button.attr("value").unwrap().to_owned())
        };
        let buttons =
            self.all("button", |button| (button.text().collect::<String>() == label).then(|| pair(button)));
        let button = buttons
            .into_iter()
            .flatten()
            .next()
            .unwrap_or_else(|| panic!("no {label} in {:?}", self.texts("main > :not(script)")));
        let kept = self
            .controls()
            .into_iter()
            .chain([button])
            .filter(|(name, _)| typed.iter().all(|(key, _)| key != name));
        kept.chain(typed.iter().map(|(key, value)| (key.to_string(), value.to_string()))).collect()
    }

    fn follow(&mut self, reply: Reply) -> &mut Self {
        if let Some((cookie, _)) = reply.header("set-cookie").split_once(';') {
            assert!(reply.header("set-cookie").len() < 4096, "a browser would drop this cookie");
            self.cookies.insert(cookie.split('=').next().unwrap().into(), cookie.into());
        }
        (self.status, self.html) = (reply.status, reply.text());
        match reply.header("location") {
            "" => self,
            url if url.starts_with("http") => {
                self.left_for = url.into();
                self
            }
            link => self.open(link.split('#').next().unwrap()),
        }
    }
}
