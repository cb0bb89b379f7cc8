//! Measures JSON before it is parsed.

/// About how many values it has, which bounds the memory that parsing takes.
pub fn count_json_values(bytes: &[u8]) -> usize {
    let mut values = 0;
    let mut in_string = false;
    let mut is_escaped = false;
    for byte in bytes {
        match byte {
            _ if std::mem::take(&mut is_escaped) => {}
            b'\\' => is_escaped = true,
            b'"' => in_string = !in_string,
            b',' | b'[' | b'{' if !in_string => values += 1,
            _ => {}
        }
    }
    values
}
