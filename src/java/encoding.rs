//! Bytes to text and back, without loss, for files as people save them.

use encoding_rs::WINDOWS_1252;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Encoding {
    charset: Charset,
    mark: &'static [u8],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Charset {
    #[default]
    Utf8,
    Utf16Le,
    Utf16Be,
    /// Any bytes that are not UTF-8. Every byte has its own character, so none is lost.
    Windows1252,
}

const BYTE_ORDER_MARKS: [(&[u8], Charset); 3] = [
    (b"\xEF\xBB\xBF", Charset::Utf8),
    (b"\xFF\xFE", Charset::Utf16Le),
    (b"\xFE\xFF", Charset::Utf16Be),
];

impl Encoding {
    /// The text without its byte-order mark. `None` for broken UTF-16.
    pub fn decode(bytes: &[u8]) -> Option<(String, Encoding)> {
        let (mark, mut charset) = (BYTE_ORDER_MARKS.into_iter())
            .find(|(mark, _)| bytes.starts_with(mark))
            .unwrap_or_else(|| (b"", guess(bytes)));
        let bytes = &bytes[mark.len()..];
        let text = match charset {
            Charset::Utf16Le => from_utf16(bytes, u16::from_le_bytes)?,
            Charset::Utf16Be => from_utf16(bytes, u16::from_be_bytes)?,
            Charset::Utf8 | Charset::Windows1252 => match str::from_utf8(bytes) {
                Ok(text) => text.to_owned(),
                Err(_) => {
                    charset = Charset::Windows1252;
                    WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()
                }
            },
        };
        Some((text, Encoding { charset, mark }))
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        let mut bytes = self.mark.to_vec();
        match self.charset {
            Charset::Utf8 => bytes.extend(text.as_bytes()),
            Charset::Utf16Le => bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            Charset::Utf16Be => bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
            Charset::Windows1252 => bytes.extend(WINDOWS_1252.encode(text).0.iter()),
        }
        bytes
    }
}

/// Java is mostly ASCII, so in UTF-16 many bytes are zero, all on the same side of their pair.
fn guess(bytes: &[u8]) -> Charset {
    let zeros = |side| bytes.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let (first, second) = (zeros(0), zeros(1));
    if first.max(second) * 16 <= bytes.len() || first == second {
        Charset::Utf8
    } else if first > second {
        Charset::Utf16Be
    } else {
        Charset::Utf16Le
    }
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<_, _>>().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_reads_the_same_text_and_writes_the_same_bytes() {
        let text = "class Café {} // €\r\n\u{1a}";
        let charsets = [Charset::Utf8, Charset::Utf16Le, Charset::Utf16Be, Charset::Windows1252];
        for (mark, charset) in BYTE_ORDER_MARKS.into_iter().chain(charsets.map(|c| (&b""[..], c))) {
            let encoding = Encoding { charset, mark };
            assert_eq!(Encoding::decode(&encoding.encode(text)), Some((text.into(), encoding)));
        }
    }

    #[test]
    fn no_byte_of_an_unknown_code_page_is_lost() {
        let bytes: Vec<u8> = (1..=255).collect();
        let (text, encoding) = Encoding::decode(&bytes).unwrap();
        assert_eq!(encoding.encode(&text), bytes);
    }

    #[test]
    fn half_a_utf16_unit_is_refused() {
        assert_eq!(Encoding::decode(b"\xFF\xFEa\0b"), None);
    }
}
