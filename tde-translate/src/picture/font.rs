//! The embedded font, so that text is measured and drawn alike on every machine.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef};

/// The font's name.
pub const FONT_FAMILY: &str = "DejaVu Sans";
/// Its regular face.
pub static REGULAR_FONT: LazyLock<&[u8]> = LazyLock::new(dejavu::sans::regular);
/// Its bold face.
pub static BOLD_FONT: LazyLock<&[u8]> = LazyLock::new(dejavu::sans::bold);
/// Its fixed-width relative.
pub static MONO_FONT: LazyLock<&[u8]> = LazyLock::new(dejavu::sans_mono::regular);

static FACES: LazyLock<[FontRef<'static>; 2]> = LazyLock::new(|| {
    [*REGULAR_FONT, *BOLD_FONT]
        .map(|bytes| FontRef::try_from_slice(bytes).expect("the embedded font is valid"))
});

/// The width of `text` in pixels.
pub fn text_width(text: &str, size: f32, bold: bool) -> f32 {
    let face = &FACES[usize::from(bold)];
    let em = face.units_per_em().unwrap_or(1.0);
    // A letter that the font lacks comes from another, and is then mostly a full em wide.
    let advance = |letter| {
        Some(face.glyph_id(letter))
            .filter(|glyph| glyph.0 != 0)
            .map_or(em, |glyph| face.h_advance_unscaled(glyph))
    };
    text.chars().map(advance).sum::<f32>() * size / em
}

/// The height of a line in ems, which is what plotters takes as the size of a font.
pub(super) fn line_in_ems() -> f32 {
    FACES[0].height_unscaled() / FACES[0].units_per_em().unwrap_or(1.0)
}
