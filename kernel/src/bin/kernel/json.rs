//! Writes JSON, all of it ASCII. The values of a list or an object are JSON already.

pub fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for unit in text.encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte @ (b'"' | b'\\')) => quoted.extend(['\\', byte.into()]),
            Ok(byte @ b' '..=b'~') => quoted.push(byte.into()),
            _ => quoted += &format!("\\u{unit:04x}"),
        }
    }
    quoted + "\""
}

pub fn list(values: impl Iterator<Item = String>) -> String {
    let mut text = String::from('[');
    for (place, value) in values.enumerate() {
        if place > 0 {
            text.push(',');
        }
        text += &value;
    }
    text + "]"
}

pub fn object(fields: &[(&str, String)]) -> String {
    let mut text = String::from('{');
    for (place, (key, value)) in fields.iter().enumerate() {
        if place > 0 {
            text.push(',');
        }
        text.extend([&quote(key), ":", value]);
    }
    text + "}"
}
