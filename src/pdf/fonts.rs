//! Finds a font for each character. The PDF library leaves a blank where its own fonts have none.

use std::{
    cell::LazyCell,
    collections::{BTreeSet, HashMap},
};

use fontdb::{Database, FaceInfo, ID, Stretch, Style, Weight};

/// The library's name for its Arabic font.
const ARABIC: &str = "__arabic_fallback";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Font {
    /// The one that the page asks for.
    Default,
    Family(String),
    Missing,
}

pub struct Fonts {
    system: LazyCell<Database>,
    /// Han characters are drawn differently in each of these regions.
    region: &'static str,
    /// Whether the page embeds its own fonts, which may have any character.
    has_own: bool,
    /// Best first. Empty until one is needed.
    faces: Vec<(ID, String)>,
    known: HashMap<String, Font>,
    /// The start of each range of 128 code points in which a character has no font.
    missing: BTreeSet<u32>,
}

impl Fonts {
    pub fn for_document(html: &str) -> Self {
        let region = html.chars().find_map(|c| match c {
            '\u{3041}'..='\u{30FA}' => Some("CJK JP"),
            '\u{AC00}'..='\u{D7A3}' => Some("CJK KR"),
            _ => None,
        });
        Self {
            system: LazyCell::new(|| {
                let mut all = Database::new();
                all.load_system_fonts();
                all
            }),
            region: region.unwrap_or("CJK SC"),
            has_own: html.contains("@font-face"),
            faces: Vec::new(),
            known: HashMap::new(),
            missing: BTreeSet::new(),
        }
    }

    /// `cluster` is a character with its marks, which must all come from one font.
    pub fn choose(&mut self, cluster: &str) -> Font {
        let drawn: String = cluster.chars().filter(|c| !is_invisible(*c)).collect();
        if drawn.chars().all(is_built_in) {
            return Font::Default;
        }
        if drawn.chars().all(is_built_in_arabic) {
            return Font::Family(ARABIC.into());
        }
        if let Some(font) = self.known.get(&drawn) {
            return font.clone();
        }
        let font = self.search(&drawn);
        if font == Font::Missing {
            self.missing.extend(drawn.chars().find(|c| !is_built_in(*c)).map(|c| u32::from(c) & !0x7F));
        }
        self.known.insert(drawn, font.clone());
        font
    }

    /// Ranges and not characters, since the log must not contain an answer.
    pub fn missing(&self) -> Option<String> {
        let range = |first: &u32| format!("U+{first:04X}-{:04X}", first + 0x7F);
        (!self.missing.is_empty())
            .then(|| self.missing.iter().take(8).map(range).collect::<Vec<_>>().join(", "))
    }

    fn search(&mut self, drawn: &str) -> Font {
        if self.faces.is_empty() {
            self.faces = self.ranked_faces();
        }
        let has_all = |data: &[u8], index| {
            let face = ttf_parser::Face::parse(data, index).ok()?;
            // Emoji fonts contain images, which the library cannot draw.
            let has_outlines = face.tables().glyf.is_some() || face.tables().cff.is_some();
            Some(has_outlines && drawn.chars().all(|c| face.glyph_index(c).is_some()))
        };
        match self
            .faces
            .iter()
            .position(|(id, _)| self.system.with_face_data(*id, has_all) == Some(Some(true)))
        {
            Some(index) => {
                // The next character is most likely of the same script.
                self.faces[..=index].rotate_right(1);
                Font::Family(self.faces[0].1.clone())
            }
            None if self.has_own => Font::Default,
            None => Font::Missing,
        }
    }

    fn ranked_faces(&self) -> Vec<(ID, String)> {
        let is_regular = |face: &&FaceInfo| {
            (face.weight, face.style, face.stretch) == (Weight::NORMAL, Style::Normal, Stretch::Normal)
        };
        let named = |face: &FaceInfo| Some((face.id, face.families.first()?.0.clone()));
        let mut faces: Vec<_> = self.system.faces().filter(is_regular).filter_map(named).collect();
        faces.retain(|(_, name)| name.chars().all(|c| c.is_alphanumeric() || " -".contains(c)));
        faces.sort_by_cached_key(|(_, name)| {
            let is_other_region = name.contains("CJK") && !name.ends_with(self.region);
            (!name.starts_with("Noto Sans"), is_other_region, name.contains("Mono"), name.clone())
        });
        faces
    }
}

/// Joiners, direction marks and variation selectors.
fn is_invisible(c: char) -> bool {
    matches!(u32::from(c), 0x61C | 0x200B..=0x200F | 0x202A..=0x202E | 0x2060..=0x206F | 0xFE00..=0xFE0F | 0xFEFF | 0xE0000..=0xE0FFF)
}

/// What the library's own Liberation and Noto Sans have.
fn is_built_in(c: char) -> bool {
    let in_ranges = matches!(
        u32::from(c),
        0..=0x52F | 0x591..=0x5EA | 0x5F0..=0x5F4 | 0x1D00..=0x20BF | 0x20F0..=0x215F | 0x2190..=0x2195
            | 0x2550..=0x256C | 0x2C60..=0x2C7F | 0xA700..=0xA7BF | 0xFB00..=0xFB06 | 0xFB1D..=0xFB4F | 0xFFFD
    );
    in_ranges || "⇔∂∆∏∑−∕∙√∞∟∩∫≈≠≡≢≤≥⌂─│┌┐└┘├┤┬┴┼▀▄█▌▐░▒▓■□▪▫▬▲►▼◄◊○●◘◙◦☺☻☼♀♂♠♣♥♦♪♫".contains(c)
}

fn is_built_in_arabic(c: char) -> bool {
    matches!(u32::from(c), 0x600..=0x6FF | 0x750..=0x77F | 0x8A0..=0x8BE | 0x8D3..=0x8FF | 0xFB50..=0xFDFD | 0xFE70..=0xFEFC)
}
