//! JSON that is safe inside an HTML `script` element.
//!
//! `serde_json` is not used, because its comparisons of integers with its own values would make type inference fail in
//! some of the crates that use `cp`.

use std::fmt::Write;

/// Longer strings are cut short.
const MAX_CHARS: usize = 500;

/// A value, as its text.
#[derive(Clone, Debug)]
pub struct Json(String);

impl Json {
    pub fn object<const N: usize>(fields: [(&'static str, Json); N]) -> Json {
        Json(format!("{{{}}}", fields.map(|(name, value)| format!("\"{name}\":{}", value.0)).join(",")))
    }

    pub fn array(items: impl IntoIterator<Item: Into<Json>>) -> Json {
        Json(format!("[{}]", items.into_iter().map(|item| item.into().0).collect::<Vec<_>>().join(",")))
    }

    /// An array of whole numbers, made with no allocation for each.
    pub fn integers(items: impl IntoIterator<Item = u32>) -> Json {
        let mut text = String::from("[");
        items.into_iter().for_each(|item| _ = write!(text, "{item},"));
        Json(format!("{}]", text.trim_end_matches(',')))
    }

    /// As `items`, the first of them that fit in `bytes`; as `omitted`, the number of the rest.
    pub fn capped(bytes: usize, items: impl ExactSizeIterator<Item = Json>) -> Json {
        let (count, mut used) = (items.len(), 0);
        let fits = |item: &Json| {
            used += item.size();
            used <= bytes
        };
        let kept: Vec<Json> = items.take_while(fits).collect();
        Json::object([("omitted", (count - kept.len()).into()), ("items", Json::array(kept))])
    }

    /// The bytes that it takes in an array.
    pub fn size(&self) -> usize {
        self.0.len() + 1
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl From<&str> for Json {
    fn from(text: &str) -> Json {
        let mut quoted = String::with_capacity(text.len().min(MAX_CHARS) + 8);
        quoted.push('"');
        for (count, c) in text.chars().enumerate().take(MAX_CHARS + 1) {
            match c {
                _ if count == MAX_CHARS => quoted.push('…'),
                // With no `<`, nothing can end the element or open a comment in it.
                '<' | '"' | '\\' | ..' ' => _ = write!(quoted, "\\u{:04x}", u32::from(c)),
                _ => quoted.push(c),
            }
        }
        quoted.push('"');
        Json(quoted)
    }
}

impl From<String> for Json {
    fn from(text: String) -> Json {
        text.as_str().into()
    }
}

impl From<f64> for Json {
    fn from(number: f64) -> Json {
        number.is_finite().then(|| Json(format!("{number:?}"))).into()
    }
}

impl<T: Into<Json>> From<Option<T>> for Json {
    fn from(value: Option<T>) -> Json {
        value.map_or_else(|| Json("null".into()), Into::into)
    }
}

macro_rules! as_displayed {
    ($($type:ty),*) => {$(
        impl From<$type> for Json {
            fn from(value: $type) -> Json {
                Json(value.to_string())
            }
        }
    )*};
}
as_displayed!(bool, u32, u64, usize, i64);
