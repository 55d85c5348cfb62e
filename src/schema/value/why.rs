//! Why a text is not a value of its type.

use std::borrow::Cow;

/// The reason, where there is more to say than that it is not one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Why(pub Option<Cow<'static, str>>);

impl From<&'static str> for Why {
    fn from(reason: &'static str) -> Why {
        Why(Some(Cow::Borrowed(reason)))
    }
}

impl From<String> for Why {
    fn from(reason: String) -> Why {
        Why(Some(Cow::Owned(reason)))
    }
}
