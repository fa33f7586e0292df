//! Colours by their purpose. No meaning rests on colour alone.

/// What a colour is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    /// The background.
    Paper,
    /// The background of margins and headers.
    Panel,
    /// Grid lines and borders.
    Rule,
    /// Ordinary text and outlines.
    Text,
    /// Secondary text.
    Muted,
    /// Guarantees, and actual waveforms.
    Wave,
    /// The fill under those.
    WaveWash,
    /// Assumptions.
    Assumed,
    /// The fill under those.
    AssumedWash,
    /// Operators and event arcs.
    Operator,
    /// The precondition and postcondition bands.
    Band,
    /// The selection and the cursor.
    Accent,
    /// Their background.
    AccentWash,
    /// Faults.
    Bad,
    /// Their background.
    BadWash,
    /// Passes, and what is enabled.
    Good,
    /// Their background.
    GoodWash,
    /// Warnings.
    Warning,
}

/// Red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rgb(pub u8, pub u8, pub u8);

/// A set of colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Palette {
    /// Dark on white.
    #[default]
    Light,
    /// Light on dark.
    Dark,
    /// Black and greys, for print.
    Mono,
}

impl Palette {
    /// The colour of an ink.
    pub fn rgb(self, ink: Ink) -> Rgb {
        let [light, dark, mono]: [u32; 3] = match ink {
            Ink::Paper => [0xffffff, 0x16191f, 0xffffff],
            Ink::Panel => [0xf3f5f8, 0x1f242c, 0xf4f4f4],
            Ink::Rule => [0xdfe3ea, 0x323945, 0xd8d8d8],
            Ink::Text => [0x1c2430, 0xe3e7ee, 0x000000],
            Ink::Muted => [0x636e7e, 0x9aa5b5, 0x555555],
            Ink::Wave => [0x1558b0, 0x6db1ff, 0x000000],
            Ink::WaveWash => [0xe2edfc, 0x1d2f47, 0xececec],
            Ink::Assumed => [0x0b7a6e, 0x45cfbd, 0x000000],
            Ink::AssumedWash => [0xdcf3ef, 0x163533, 0xececec],
            Ink::Operator => [0x7a3fb8, 0xc79bff, 0x000000],
            Ink::Band => [0xfdf3d9, 0x312b1b, 0xe6e6e6],
            Ink::Accent => [0x2f6fed, 0x5b93ff, 0x000000],
            Ink::AccentWash => [0xd9e6ff, 0x24375c, 0xdddddd],
            Ink::Bad => [0xcf222e, 0xff7b72, 0x000000],
            Ink::BadWash => [0xfde3e3, 0x472224, 0xcfcfcf],
            Ink::Good => [0x1a7f37, 0x56d364, 0x000000],
            Ink::GoodWash => [0xdcf5e3, 0x1b3823, 0xe6e6e6],
            Ink::Warning => [0x9a6700, 0xe3b341, 0x000000],
        };
        let [_, red, green, blue] = match self {
            Self::Light => light,
            Self::Dark => dark,
            Self::Mono => mono,
        }
        .to_be_bytes();
        Rgb(red, green, blue)
    }
}
