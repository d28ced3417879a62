//! From bytes to text, however the file was saved.

/// Decodes by the byte-order mark, or by where the zero bytes are, and otherwise as UTF-8.
pub fn decode(bytes: &[u8]) -> String {
    let start = &bytes[..bytes.len().min(256)];
    let zeros = |parity| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ if zeros(1) > start.len() / 4 => utf16(bytes, u16::from_le_bytes),
        _ if zeros(0) > start.len() / 4 => utf16(bytes, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => utf8(rest),
    }
}

/// A legacy code page is not guessed: its letters are harmless in comments and errors elsewhere.
/// They all agree on the no-break space.
fn utf8(bytes: &[u8]) -> String {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return text.to_owned();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(
            chunk.invalid().iter().map(|&byte| if byte == 0xA0 { '\u{A0}' } else { '\u{FFFD}' }),
        );
    }
    text
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.chunks(2).map(|pair| pair.try_into().map_or(0xFFFD, unit));
    char::decode_utf16(units).map(|letter| letter.unwrap_or('\u{FFFD}')).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let units = bytes.chunks(4).map(|quad| quad.try_into().map_or(0xFFFD, unit));
    units.map(|unit| char::from_u32(unit).unwrap_or('\u{FFFD}')).collect()
}
