//! The head of a request that can be answered without hyper.

use std::mem::MaybeUninit;

use axum::{body::Body, http::Request};
use httparse::{Header, Status};

use crate::http::{
    menus::DECISIVE_HEADERS,
    observe::{REQUEST_ID, route_of},
};

/// With any of these, more than a head may follow, or the client waits for something else.
const INTRICATE_HEADERS: [&str; 4] = ["content-length", "transfer-encoding", "upgrade", "expect"];

pub struct Head<'a> {
    url: &'a str,
    headers: &'a [Header<'a>],
    pub path: &'a str,
    pub request_id: Option<&'a [u8]>,
    /// In bytes, with the empty line.
    pub length: usize,
}

pub enum Parsed<'a> {
    /// A GET of a menu, after which the connection stays open.
    Plain(Head<'a>),
    Unfinished,
    Other,
}

impl<'a> Head<'a> {
    pub fn parse(bytes: &'a [u8], room: &'a mut [MaybeUninit<Header<'a>>]) -> Parsed<'a> {
        let mut request = httparse::Request::new(&mut []);
        match request.parse_with_uninit_headers(bytes, room) {
            Ok(Status::Complete(length)) => {
                Self::if_plain(request, length).map_or(Parsed::Other, Parsed::Plain)
            }
            Ok(Status::Partial) => Parsed::Unfinished,
            Err(_) => Parsed::Other,
        }
    }

    fn if_plain(request: httparse::Request<'a, 'a>, length: usize) -> Option<Self> {
        let (url, headers) = (request.path?, &*request.headers);
        let path = &url[..url.bytes().position(|c| matches!(c, b'?' | b'#')).unwrap_or(url.len())];
        let is_plain = (request.method, request.version) == (Some("GET"), Some(1))
            && path.starts_with('/')
            && route_of(path) == "xml"
            && headers.iter().all(is_plain);
        let request_id =
            headers.iter().find(|header| is_named(header, REQUEST_ID)).map(|header| header.value);
        is_plain.then_some(Self { url, headers, path, request_id, length })
    }

    /// Equal for requests that get the same answer. The line feed can stand in no URL and no value.
    pub fn write_key(&self, key: &mut Vec<u8>) {
        key.clear();
        key.extend_from_slice(self.url.as_bytes());
        for header in self.headers {
            if let Some(index) = DECISIVE_HEADERS.iter().position(|name| is_named(header, name)) {
                key.extend_from_slice(&[b'\n', index as u8]);
                key.extend_from_slice(header.value);
            }
        }
    }

    /// `None` for what only looks well-formed to the parser.
    pub fn to_request(&self) -> Option<Request<Body>> {
        let add = |request: axum::http::request::Builder, header: &Header| {
            request.header(header.name, header.value)
        };
        self.headers.iter().fold(Request::get(self.url), add).body(Body::empty()).ok()
    }
}

fn is_named(header: &Header, name: &str) -> bool {
    header.name.eq_ignore_ascii_case(name)
}

fn is_plain(header: &Header) -> bool {
    if is_named(header, "connection") {
        return header.value.eq_ignore_ascii_case(b"keep-alive");
    }
    !INTRICATE_HEADERS.iter().any(|name| is_named(header, name))
}
