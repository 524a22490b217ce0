//! Numbers as people and spreadsheets write them. A spelling with two readings is refused.

/// What a file's other marks say about a comma inside a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comma {
    /// Commas separate the file's cells, so decimals have points.
    Groups,
    Unknown,
}

const TWO_READINGS: &str = "could have a decimal mark or a thousands separator; write plain digits";

pub fn integer(text: &str, comma: Comma) -> Result<i64, &'static str> {
    let text = tidy(text);
    let text = text.strip_suffix(['L', 'l']).unwrap_or(&text);
    if let Some(digits) = text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        return i64::from_str_radix(digits, 16).map_err(|_| "is not a whole number");
    }
    let mut digits = text.to_owned();
    if let Some((mantissa, exponent)) = text.split_once(['e', 'E']) {
        // `1.234E+03` shows every digit, so none was rounded away.
        let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
        if exponent.parse() == Ok(fraction.len()) {
            digits = format!("{whole}{fraction}");
        }
    } else if let Some(mark) = [',', '.'].into_iter().find(|&mark| is_grouped(text, mark)) {
        // `1,234` is whole only as 1234, but `1,000` is whole both ways.
        let is_settled = text.matches(mark).count() > 1
            || mark == ',' && (comma == Comma::Groups || !text.ends_with(",000"));
        if !is_settled {
            return Err(TWO_READINGS);
        }
        digits = text.replace(mark, "");
    } else if let Some((whole, fraction)) = text.rsplit_once(['.', ','])
        && fraction.bytes().all(|digit| digit == b'0')
    {
        let mark = [',', '.'].into_iter().find(|&mark| is_grouped(whole, mark));
        digits = mark.map_or(whole.into(), |mark| whole.replace(mark, ""));
    }
    digits.parse().map_err(|_| match text.parse::<f64>() {
        Ok(_) if text.contains(['e', 'E']) => "may have been rounded; write all its digits",
        Ok(value) if value.fract() == 0.0 => "is too large",
        _ => "is not a whole number",
    })
}

pub fn real(text: &str, comma: Comma) -> Result<f64, &'static str> {
    let text = tidy(text);
    let plain = match (text.rfind(','), text.rfind('.')) {
        (None, _) => text,
        (Some(at), Some(point)) if at < point && is_grouped(&text[..point], ',') => {
            text.replace(',', "")
        }
        (Some(at), Some(_)) if is_grouped(&text[..at], '.') => {
            text.replace('.', "").replace(',', ".")
        }
        (Some(_), _) if !is_grouped(&text, ',') => text.replace(',', "."),
        (Some(_), _) if comma == Comma::Groups => text.replace(',', ""),
        (Some(_), _) => return Err(TWO_READINGS),
    };
    let unsuffixed = plain.trim_end_matches(['f', 'F', 'd', 'D']);
    plain.parse().or(unsuffixed.parse()).map_err(|_| "is not a number")
}

/// Without the marks that cannot change a number's value.
fn tidy(text: &str) -> String {
    let text =
        text.trim().trim_start_matches(['=', '\'']).trim_matches('"').replace('\u{2212}', "-");
    let text = text.replace('_', "");
    let marks = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];
    let whole = text.split(['.', ',']).next().unwrap_or_default();
    match marks.into_iter().find(|&mark| is_grouped(whole, mark)) {
        Some(mark) => text.replace(mark, ""),
        None => text,
    }
}

/// Whether the text is digits in groups of three, such as `-12,345`.
fn is_grouped(text: &str, mark: char) -> bool {
    let Some((first, rest)) = text.trim_start_matches(['-', '+']).split_once(mark) else {
        return false;
    };
    let is_digits = |group: &str| group.bytes().all(|digit| digit.is_ascii_digit());
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && is_digits(first)
        && rest.split(mark).all(|group| group.len() == 3 && is_digits(group))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_whole_number_has_many_spellings() {
        let spellings = [
            "1234",
            " +1234 ",
            "1234.0",
            "1234,00",
            "1,234",
            "1 234",
            "1'234",
            "1_234L",
            "0x4d2",
            "1,234.00",
            "1.234,00",
            "=\"1234\"",
            "'1234",
            "01234",
            "1.234E+03",
        ];
        for text in spellings {
            assert_eq!(integer(text, Comma::Unknown), Ok(1234), "{text}");
        }
        assert_eq!(integer("\u{2212}1.000.000", Comma::Unknown), Ok(-1_000_000));
        assert_eq!(integer("1,000", Comma::Groups), Ok(1000));
    }

    #[test]
    fn nothing_is_guessed_or_rounded() {
        for text in [
            "1.000",
            "1,000",
            "1.234",
            "1.5",
            "1.23457E+11",
            "1 2",
            "",
            "1e400",
            "9".repeat(19).as_str(),
        ] {
            assert!(integer(text, Comma::Unknown).is_err(), "{text}");
        }
        assert!(real("1,234", Comma::Unknown).is_err());
    }

    #[test]
    fn a_real_number_may_have_a_decimal_comma() {
        for text in ["1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1.2345E+03", "1234.5f"] {
            assert_eq!(real(text, Comma::Unknown), Ok(1234.5), "{text}");
        }
        assert_eq!(real("-Infinity", Comma::Unknown), Ok(f64::NEG_INFINITY));
    }
}
