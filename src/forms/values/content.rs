//! Judges an upload by its first bytes.

const ZIP: &[u8] = b"PK\x03\x04";
/// The container of Microsoft Office before 2007, and of its encrypted files.
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";
/// Readers look for the header this far into a PDF.
const HEAD_BYTES: usize = 1024;

/// Whether the content can be a file with this extension, which has its dot. An unknown extension fits
/// anything but a program.
pub fn content_fits(extension: &str, content: &[u8]) -> bool {
    let head = &content[..content.len().min(HEAD_BYTES)];
    let is_utf16 = head.starts_with(b"\xFF\xFE") || head.starts_with(b"\xFE\xFF");
    let is_text = is_utf16 || !head.contains(&0);
    match extension.rsplit('.').next().unwrap_or_default() {
        "pdf" => head.windows(5).any(|start| start == b"%PDF-"),
        "jpg" | "jpeg" => infer::image::is_jpeg(content),
        "tif" | "tiff" => infer::image::is_tiff(content),
        "heic" | "heif" => infer::image::is_heif(content),
        ending @ ("png" | "gif" | "webp" | "bmp" | "avif") => infer::is(content, ending),
        "zip" | "odt" | "ods" | "odp" | "epub" => head.starts_with(ZIP),
        "docx" | "xlsx" | "pptx" => head.starts_with(ZIP) || head.starts_with(COMPOUND_FILE),
        // Many programs export RTF, HTML or CSV under these names.
        "doc" | "xls" | "ppt" => head.starts_with(COMPOUND_FILE) || head.starts_with(ZIP) || is_text,
        "txt" | "csv" | "tsv" | "md" | "xml" | "svg" | "json" | "ics" | "vcf" | "htm" | "html" => is_text,
        "exe" | "dll" | "so" | "bin" => true,
        _ => is_text || !(infer::app::is_exe(content) || infer::app::is_elf(content)),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn content_is_held_against_the_extension() {
        let program = &b"MZ\x90\0\x03"[..];
        for (extension, content, fits) in [
            (".pdf", &b"\xEF\xBB\xBF%PDF-1.7"[..], true),
            (".pdf", b"<html>", false),
            (".pdf", b"", false),
            (".png", b"\x89PNG\r\n\x1A\n", true),
            (".jpg", b"\x89PNG\r\n\x1A\n", false),
            (".docx", b"PK\x03\x04", true),
            (".csv", b"MZ;Mainz", true),
            (".csv", b"\xFF\xFEa\0", true),
            (".csv", program, false),
            (".dwg", b"AC10\0", true),
            (".dwg", program, false),
        ] {
            assert_eq!(super::content_fits(extension, content), fits, "{extension} {content:?}");
        }
    }
}
