//! Bytes to text and back, without loss, for files as people save them.

use super::Charset;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Encoding {
    charset: Charset,
    mark: &'static [u8],
    /// Nothing named it, and the bytes are not Unicode.
    pub is_guess: bool,
}

/// Bytes that are not valid in a character set.
#[derive(Debug, PartialEq, Eq)]
pub struct Invalid {
    pub charset: Charset,
    pub text_before: String,
}

const BYTE_ORDER_MARKS: [(&[u8], Charset); 3] = [
    (b"\xEF\xBB\xBF", Charset::Utf8),
    (b"\xFF\xFE", Charset::Utf16Le),
    (b"\xFE\xFF", Charset::Utf16Be),
];

impl Encoding {
    /// The text without its byte-order mark, which outranks the `named` character set.
    pub fn decode(bytes: &[u8], named: Option<Charset>) -> Result<(String, Encoding), Invalid> {
        let (mark, charset) = (BYTE_ORDER_MARKS.into_iter())
            .find(|(mark, _)| bytes.starts_with(mark))
            .unwrap_or_else(|| (b"", named.unwrap_or_else(|| guess(bytes))));
        let decode = |charset: Charset, is_guess| match charset.decode(&bytes[mark.len()..]) {
            Ok(text) => Ok((text, Encoding { charset, mark, is_guess })),
            Err(text_before) => Err(Invalid { charset, text_before }),
        };
        match decode(charset, false) {
            Err(_) if charset == Charset::Utf8 && named.is_none() => {
                decode(Charset::WINDOWS_1252, true)
            }
            decoded => decoded,
        }
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        [self.mark, &self.charset.encode(text)].concat()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_reads_the_same_text_and_writes_the_same_bytes() {
        let text = "class Café {} // €\r\n\u{1a}";
        let charsets = [Charset::Utf8, Charset::Utf16Le, Charset::Utf16Be, Charset::WINDOWS_1252];
        for (mark, charset) in BYTE_ORDER_MARKS.into_iter().chain(charsets.map(|c| (&b""[..], c))) {
            let encoding = Encoding { charset, mark, is_guess: charset == Charset::WINDOWS_1252 };
            assert_eq!(Encoding::decode(&encoding.encode(text), None), Ok((text.into(), encoding)));
        }
    }

    #[test]
    fn no_byte_of_an_unknown_code_page_is_lost() {
        let bytes: Vec<u8> = (1..=255).collect();
        let (text, encoding) = Encoding::decode(&bytes, None).unwrap();
        assert_eq!(encoding.encode(&text), bytes);
    }

    #[test]
    fn half_a_utf16_unit_is_refused() {
        assert_eq!(Encoding::decode(b"\xFF\xFEa\0b", None).unwrap_err().text_before, "a");
    }
}
