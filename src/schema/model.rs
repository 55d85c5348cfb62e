//! What a schema says of a table as a whole.

/// How the columns of a file are paired with the fields of a schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FieldsMatch {
    /// The same names in the same order.
    Exact,
    /// The same names in any order.
    Equal,
    /// The file has every field, and may have more columns.
    Subset,
    /// Every column is a field, and some fields may be absent.
    Superset,
    /// At least one column is a field.
    Partial,
}

/// Fields whose values, taken together, no two records may share.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Key {
    pub is_primary: bool,
    /// Indices into the schema's fields.
    pub fields: Vec<usize>,
}
