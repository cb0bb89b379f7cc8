//! Output, file input and errors of the commands.

use std::{
    fmt,
    io::{self, Write},
    process::ExitCode,
};

/// Why a command failed, in one sentence.
pub struct CliError(pub String);

pub type Result<T = ExitCode> = std::result::Result<T, CliError>;

impl<T: fmt::Display> From<T> for CliError {
    fn from(cause: T) -> Self {
        Self(cause.to_string())
    }
}

/// Unlike `print!`, this does not panic when the reader closes the pipe, as `head` does.
pub fn print(output: impl AsRef<[u8]>) -> Result {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(output.as_ref()).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("the output cannot be written: {cause}").into())
        }
        _ => Ok(ExitCode::SUCCESS),
    }
}

pub fn read_text(path: &std::path::Path) -> Result<String> {
    Ok(crate::text::read_file(path).map_err(|cause| format!("{} cannot be read: {cause}", path.display()))?)
}
