//! The process that generates one PDF: HTML on standard input, the PDF on standard output.

use std::io::{self, Write};

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use super::{
    fonts::Fonts,
    protocol::{Limits, MISSING},
    text,
};

pub fn work(limits: Limits) -> Result<(), String> {
    let wanted = [(Resource::Core, 0), (Resource::Cpu, limits.seconds), (Resource::Data, limits.mib << 20)];
    for (resource, max) in wanted {
        let maximum = getrlimit(resource).maximum;
        let current = Some(maximum.unwrap_or(u64::MAX).min(max as u64));
        setrlimit(resource, Rlimit { current, maximum })
            .map_err(|cause| format!("no limit can be set: {cause}"))?;
    }
    let html = io::read_to_string(io::stdin()).map_err(|cause| cause.to_string())?;
    let mut fonts = Fonts::for_document(&html);
    let html = text::prepare(&html, &mut fonts);
    if let Some(blocks) = fonts.missing() {
        eprintln!("{MISSING}{blocks}");
    }
    let pdf = ironpress::html_to_pdf(&html).map_err(|cause| cause.to_string())?;
    let mut output = io::stdout().lock();
    output.write_all(&pdf).and_then(|()| output.flush()).map_err(|cause| cause.to_string())
}
