//! The stored forms that cannot be derived.
//!
//! A float is stored as text. JSON has no infinity, and a reader may round a number, which would move a bound.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Interval, Objective, Origin, Solution};

struct Float(f64);

impl Serialize for Float {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{:?}", self.0))
    }
}

impl<'de> Deserialize<'de> for Float {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Float, D::Error> {
        let text = String::deserialize(deserializer)?;
        let number = text.parse().ok().filter(|number: &f64| !number.is_nan());
        number.map(Float).ok_or_else(|| D::Error::custom(format!("expected a real number, found {text:?}")))
    }
}

#[derive(Serialize, Deserialize)]
struct Ends {
    lo: Float,
    hi: Float,
}

impl Ends {
    fn interval(self) -> Result<Interval, String> {
        let (Ends { lo: Float(lo), hi: Float(hi) }, empty) = (self, Interval::EMPTY);
        let interval = Some(Interval::new(lo, hi)).filter(|it| !it.is_empty() || (lo, hi) == (empty.lo(), empty.hi()));
        interval.ok_or_else(|| format!("there is no interval from {lo} to {hi}"))
    }
}

#[derive(Serialize, Deserialize)]
struct Standing<T> {
    value: Option<T>,
    bound: T,
}

#[derive(Serialize, Deserialize)]
struct Citation {
    file: String,
    line: u32,
    text: String,
    label: Option<String>,
    loop_variables: Vec<(String, String)>,
}

impl Citation {
    fn of(origin: &Origin) -> Citation {
        Citation {
            file: origin.file().into(),
            line: origin.line(),
            text: origin.text().into(),
            label: origin.label().map(String::from),
            loop_variables: origin.loop_variables().into_iter().map(|(name, value)| (name.into(), value)).collect(),
        }
    }

    fn origin(self) -> Origin {
        let origin = Origin::restored(self.text, self.file, self.line, self.loop_variables);
        self.label.into_iter().fold(origin, Origin::with_label)
    }
}

macro_rules! stored_as {
    ($($type:ty => $form:ty, $store:expr, $restore:expr;)*) => {$(
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let store: fn(&Self) -> $form = $store;
                store(self).serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let restore: fn($form) -> Result<Self, String> = $restore;
                restore(Deserialize::deserialize(deserializer)?).map_err(D::Error::custom)
            }
        }
    )*};
}

stored_as! {
    Interval => Ends, |it| Ends { lo: Float(it.lo()), hi: Float(it.hi()) }, Ends::interval;
    Origin => Citation, Citation::of, |citation| Ok(citation.origin());
    Objective<i64> => Standing<i64>,
        |it| Standing { value: it.value, bound: it.bound },
        |it| Ok(Objective { value: it.value, bound: it.bound });
    Objective<f64> => Standing<Float>,
        |it| Standing { value: it.value.map(Float), bound: Float(it.bound) },
        |it| Ok(Objective { value: it.value.map(|value| value.0), bound: it.bound.0 });
}

/// It is read back as a [`Snapshot`](crate::Snapshot).
impl Serialize for Solution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.snapshot().serialize(serializer)
    }
}
