//! Character sets by the names that javac's `-encoding` takes, decoded as the JDK decodes them.

use std::fmt;
use std::str::FromStr;

use encoding_rs::{DecoderResult, EUC_JP, SHIFT_JIS, WINDOWS_1252};

/// How bytes stand for characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Charset {
    #[default]
    Utf8,
    Utf16Le,
    Utf16Be,
    Ascii,
    /// A code page as the web defines it, and the characters in which the JDK differs.
    CodePage(&'static encoding_rs::Encoding, Dialect),
}

/// The web's standard merges some character sets with Microsoft's variants. The JDK does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Web,
    /// The bytes 0x80 to 0x9F are control characters.
    Iso,
    Jis,
    Gb2312,
}

impl Charset {
    /// Every byte has its own character in it, so none is lost.
    pub const WINDOWS_1252: Charset = Charset::CodePage(WINDOWS_1252, Dialect::Web);

    /// The error is the text before the first bytes that are not valid.
    pub fn decode(self, bytes: &[u8]) -> Result<String, String> {
        let (encoding, dialect) = match self {
            Charset::Utf8 => (encoding_rs::UTF_8, Dialect::Web),
            Charset::Utf16Le => (encoding_rs::UTF_16LE, Dialect::Web),
            Charset::Utf16Be => (encoding_rs::UTF_16BE, Dialect::Web),
            Charset::CodePage(encoding, dialect) => (encoding, dialect),
            Charset::Ascii => {
                let text: String =
                    bytes.iter().take_while(|byte| byte.is_ascii()).map(|&b| b as char).collect();
                return if text.len() == bytes.len() { Ok(text) } else { Err(text) };
            }
        };
        let mut decoder = encoding.new_decoder_without_bom_handling();
        let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
        let mut text = String::with_capacity(room.unwrap_or_default());
        let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
        text.shrink_to_fit();
        let text = translated(text, dialect.differences(encoding));
        if result == DecoderResult::InputEmpty { Ok(text) } else { Err(text) }
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Charset::Utf8 | Charset::Ascii => text.into(),
            Charset::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Charset::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Charset::CodePage(encoding, dialect) => {
                let back = dialect.differences(encoding).into_iter().map(|(web, jdk)| (jdk, web));
                encoding.encode(&translated(text.into(), back.collect())).0.into_owned()
            }
        }
    }
}

impl Dialect {
    /// The web's character, and the JDK's for the same bytes.
    fn differences(self, encoding: &'static encoding_rs::Encoding) -> Vec<(char, char)> {
        match self {
            Dialect::Web => Vec::new(),
            Dialect::Iso => {
                let controls: Vec<u8> = (0x80..0xA0).collect();
                let web = encoding.decode_without_bom_handling(&controls).0;
                web.chars().zip('\u{80}'..'\u{a0}').collect()
            }
            Dialect::Jis => "―～∥－￠￡￢".chars().zip("—〜‖−¢£¬".chars()).collect(),
            Dialect::Gb2312 => vec![('\u{b7}', '\u{30fb}'), ('\u{2014}', '\u{2015}')],
        }
    }
}

fn translated(text: String, pairs: Vec<(char, char)>) -> String {
    if pairs.is_empty() {
        return text;
    }
    text.chars().map(|c| pairs.iter().find(|pair| pair.0 == c).map_or(c, |pair| pair.1)).collect()
}

impl FromStr for Charset {
    type Err = String;

    fn from_str(name: &str) -> Result<Charset, String> {
        let letters = name.to_ascii_lowercase().replace(['-', '_'], "");
        let number = |prefixes: &[&str]| {
            prefixes.iter().find_map(|prefix| letters.strip_prefix(prefix)?.parse::<u16>().ok())
        };
        let labelled = |label: &str, dialect| {
            let encoding = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())?;
            encoding.is_ascii_compatible().then_some(Charset::CodePage(encoding, dialect))
        };
        let found = match (&*letters, number(&["iso8859", "8859"])) {
            ("utf8", _) => Some(Charset::Utf8),
            ("utf16" | "utf16be" | "unicode" | "unicodebig", _) => Some(Charset::Utf16Be),
            ("utf16le" | "unicodelittle", _) => Some(Charset::Utf16Le),
            ("ascii" | "usascii", _) => Some(Charset::Ascii),
            ("shiftjis" | "sjis", _) => Some(Charset::CodePage(SHIFT_JIS, Dialect::Jis)),
            ("eucjp", _) => Some(Charset::CodePage(EUC_JP, Dialect::Jis)),
            ("gb2312" | "euccn", _) => labelled("gbk", Dialect::Gb2312),
            ("euckr", _) => labelled("euc-kr", Dialect::Web),
            ("latin9", _) => labelled("iso-8859-15", Dialect::Iso),
            ("latin1" | "l1" | "latin5" | "l5", _) => labelled(&letters, Dialect::Iso),
            (_, Some(part)) => labelled(&format!("iso-8859-{part}"), Dialect::Iso),
            _ => match number(&["cp", "ms", "windows", "xwindows"]) {
                Some(932) => labelled("windows-31j", Dialect::Web),
                Some(936) => labelled("gbk", Dialect::Web),
                Some(950) => labelled("big5", Dialect::Web),
                Some(866) => labelled("ibm866", Dialect::Web),
                Some(page) => labelled(&format!("windows-{page}"), Dialect::Web),
                None => labelled(name, Dialect::Web)
                    .or_else(|| labelled(&name.replace('_', "-"), Dialect::Web)),
            },
        };
        found.ok_or_else(|| {
            format!(
                "`{name}` is no encoding that eqmut reads; it takes names such as UTF-8, \
                 ISO-8859-1, windows-1252, GBK, Shift_JIS, EUC-KR and Big5"
            )
        })
    }
}

impl fmt::Display for Charset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match *self {
            Charset::Utf8 => "UTF-8",
            Charset::Utf16Le | Charset::Utf16Be => "UTF-16",
            Charset::Ascii => "US-ASCII",
            Charset::CodePage(_, Dialect::Gb2312) => "GB2312",
            Charset::CodePage(encoding, _) => encoding.name(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn javas_names_give_javas_characters_and_the_same_bytes_back() {
        for (name, bytes, text) in [
            ("ISO8859_1", &b"\x80\xe9"[..], "\u{80}é"),
            ("Cp1252", b"\x80\xe9", "€é"),
            ("iso-8859-9", b"\x80\xf0", "\u{80}ğ"),
            ("windows-1251", b"\xe4\xe0", "да"),
            ("KOI8_R", b"\xc4\xc1", "да"),
            ("SJIS", b"\x95\x5c\x81\x60", "表\u{301c}"),
            ("MS932", b"\x95\x5c\x81\x60", "表\u{ff5e}"),
            ("EUC_JP", b"\xa1\xf1", "¢"),
            ("GB2312", b"\xb1\xed\xa1\xa4", "表\u{30fb}"),
            ("GBK", b"\xb1\xed\xa1\xa4", "表\u{b7}"),
            ("MS949", b"\xc7\xd1", "한"),
            ("Big5", b"\xb3\x5c", "許"),
        ] {
            let charset: Charset = name.parse().unwrap();
            assert_eq!(charset.decode(bytes).as_deref(), Ok(text), "{name}");
            assert_eq!(charset.encode(text), bytes, "{name}");
        }
    }

    #[test]
    fn bad_bytes_and_unknown_names_are_refused() {
        for name in ["UTF8", "US-ASCII", "GBK"] {
            assert_eq!(name.parse::<Charset>().unwrap().decode(b"ab\xff"), Err("ab".into()));
        }
        for name in ["", "EBCDIC", "ISO-2022-KR", "cp437", "iso-8859-99"] {
            assert!(name.parse::<Charset>().is_err(), "{name}");
        }
    }
}
