//! Requests as raw bytes, so that they can be malformed.

use std::{
    io::{Read, Write},
    net::TcpStream,
};

use crate::support::*;

const FORM: &str = "title: T\npages: [{ id: a, outputs: [{ store: true }], groups: [{ columns: [[\
    { field: a, type: textarea }, { field: c, type: checkbox, options: [x, y] }, { field: u, type: file }, \
    { button: next }]] }] }]";

pub fn get(path: &str, headers: &str) -> String {
    format!("GET {path} HTTP/1.1\r\nhost: x\r\nconnection: close\r\n{headers}\r\n")
}

pub fn post(path: &str, media_type: &str, body: &str) -> String {
    let headers = format!("content-type: {media_type}\r\ncontent-length: {}\r\n", body.len());
    get(path, &headers).replacen("GET", "POST", 1) + body
}

pub fn graphql(query: &str) -> String {
    post("/graphql", "application/json", &json!({ "query": query }).to_string())
}

/// To the form of [`add_form`], from a visitor whose cookie is gone.
pub fn form_post(fields: &str) -> String {
    post(
        "/forms/f",
        "application/x-www-form-urlencoded",
        &format!("_page=a&_token={}&{fields}", "0".repeat(32)),
    )
}

pub fn multipart(form: &str, body: &str) -> String {
    post(&format!("/forms/{form}"), "multipart/form-data; boundary=b", body)
}

pub fn numbered(count: usize, each: impl Fn(usize) -> String) -> String {
    (0..count).map(each).collect()
}

pub fn add_form(gateway: &Gateway) {
    let create = "mutation($d: String!) { createForm(input: {name: \"f\", definition: $d}) { userErrors { message } } }";
    assert_eq!(gateway.admin_with(create, json!({ "d": FORM }))["userErrors"], json!([]));
}

/// Returns the status. The gateway may respond and disconnect before the whole request is sent.
pub fn send(gateway: &Gateway, request: &str) -> u16 {
    let mut stream = TcpStream::connect(&gateway.address).unwrap();
    let mut answer = Vec::new();
    let _ = stream.write_all(request.as_bytes());
    let _ = stream.read_to_end(&mut answer);
    String::from_utf8_lossy(&answer[9..12]).parse().unwrap()
}
