//! Writes TypoScript.

#[derive(Default)]
pub struct Printer {
    text: String,
    depth: usize,
    lines: usize,
}

impl Printer {
    /// Whether a value survives printing. TypoScript has no escapes, so a line of a multi-line
    /// value cannot start with `)`, and a carriage return before a line break is lost.
    pub fn can_print(value: &str) -> bool {
        fits_one_line(value)
            || value.split('\n').all(|line| !line.trim_start().starts_with(')') && !line.ends_with('\r'))
    }

    pub fn assign(&mut self, name: &str, value: &str) {
        if fits_one_line(value) {
            self.line(format!("{name} = {value}").trim_end());
        } else {
            self.line(&format!("{name} ("));
            self.text += value;
            self.text.push('\n');
            self.lines += value.split('\n').count();
            self.line(")");
        }
    }

    pub fn open(&mut self, name: &str) {
        self.line(&format!("{name} {{"));
        self.depth += 1;
    }

    pub fn close(&mut self) {
        self.depth = self.depth.saturating_sub(1);
        self.line("}");
    }

    pub fn line(&mut self, line: &str) {
        if !line.is_empty() {
            self.text += &"  ".repeat(self.depth);
            self.text += line;
        }
        self.text.push('\n');
        self.lines += 1;
    }

    /// The number of the line that is written next.
    pub fn next_line(&self) -> usize {
        self.lines + 1
    }

    pub fn finish(self) -> String {
        self.text
    }
}

fn fits_one_line(value: &str) -> bool {
    value == value.trim() && !value.contains('\n')
}
