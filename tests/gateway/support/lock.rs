//! A way to keep requests waiting.

use std::{
    io::{BufRead, BufReader, Write},
    process::{Child, Stdio},
};

use super::Site;

/// Holds up every read of `pages` until it is dropped.
pub struct TableLock(Child);

impl TableLock {
    pub fn take(site: &Site) -> Self {
        Self::with(site, "LOCK TABLES pages WRITE")
    }

    /// Holds the locks of these statements instead.
    pub fn with(site: &Site, statements: &str) -> Self {
        let mut client = site
            .server()
            .client(&site.name)
            .arg("--unbuffered")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        client.stdin.as_mut().unwrap().write_all(format!("{statements}; SELECT 1;\n").as_bytes()).unwrap();
        BufReader::new(client.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        Self(client)
    }
}

impl Drop for TableLock {
    fn drop(&mut self) {
        drop(self.0.stdin.take());
        self.0.wait().unwrap();
    }
}
