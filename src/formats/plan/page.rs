//! A further sheet of a workbook.

pub struct Page {
    pub name: &'static str,
    pub rows: Vec<Vec<Entry>>,
}

pub enum Entry {
    Empty,
    Heading(&'static str),
    Text(String),
    /// A decimal, with every digit.
    Number(String),
}

impl Entry {
    pub fn number(number: impl ToString) -> Self {
        Self::Number(number.to_string())
    }
}
