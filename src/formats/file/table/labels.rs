//! The words that mark a row as a summary of other rows.

use compact_str::CompactString;

use super::row::Row;

/// The weakest comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Label {
    /// "Min", "Max" and "Count", which are also people's names. The figures can show which it is.
    Least,
    Most,
    Count,
    /// A figure such as "Median", or a word such as "Media" that names projects too.
    Statistic,
    /// As in "Total cost", but also in "Total eclipse".
    MentionsTotal,
    Average,
    /// As in "North Total".
    EndsInTotal,
    Total,
    /// No project is called that, even in part.
    Subtotal,
}

impl Label {
    /// A row's name is its id or, without one, any of its cells. On the last row, the other cells
    /// can mention totals too.
    pub fn of(row: &Row, id: &str, is_last: bool) -> Option<Self> {
        let of_cell = |text: &str| match id.is_empty() || id == text {
            true => Self::of_name(text),
            false if is_last => Self::of_name(text)
                .filter(|it| it.is_of_totals())
                .map(|_| Self::MentionsTotal),
            false => (Self::of_word(text) >= Some(Self::Total)).then_some(Self::MentionsTotal),
        };
        let is_figure =
            |text: &&str| text.ends_with(|it: char| it.is_ascii_digit()) && !text.contains(' ');
        let texts = row.cells().map(|(_, cell)| cell.text);
        texts
            .filter(|text| !is_figure(text))
            .filter_map(of_cell)
            .max()
    }

    fn is_of_totals(self) -> bool {
        self >= Self::MentionsTotal && self != Self::Average
    }

    fn of_name(name: &str) -> Option<Self> {
        let words = name.rsplit([' ', '(', ')']).filter(|it| !it.is_empty());
        let words = words.flat_map(|word| {
            let is_known = Self::of_word(word).is_some();
            word.rsplit(move |it| it == '-' && !is_known)
        });
        let among_others = |(from_end, word): (usize, &str)| match Self::of_word(word)? {
            Self::Total if from_end == 0 => Some(Self::EndsInTotal),
            Self::Total => Some(Self::MentionsTotal),
            Self::Subtotal => Some(Self::Subtotal),
            Self::Average => Some(Self::Average),
            _ => None,
        };
        Self::of_word(name).or_else(|| words.enumerate().filter_map(among_others).max())
    }

    fn of_word(word: &str) -> Option<Self> {
        let word = word.trim_end_matches([':', '.', ' ']);
        if !(3..=20).contains(&word.len()) || word.ends_with(|it: char| it.is_ascii_digit()) {
            return None;
        }
        let mut lower = CompactString::from(word);
        if word.is_ascii() {
            lower.make_ascii_lowercase()
        } else {
            lower = word.to_lowercase().into()
        }
        match lower.as_str() {
            "total" | "totals" | "grand total" | "sum" | "summe" | "gesamt" | "gesamtsumme"
            | "gesamtergebnis" | "insgesamt" | "totale" | "totaal" | "totalt" | "total général"
            | "somme" | "suma" | "summa" | "razem" | "ogółem" | "celkem" | "összesen" | "итого"
            | "всего" | "合计" | "合計" => Some(Self::Total),
            "subtotal" | "subtotals" | "sub-total" | "sub total" | "zwischensumme"
            | "sous-total" | "subtotale" | "subtotaal" | "小计" | "小計" => {
                Some(Self::Subtotal)
            }
            "average" | "averages" | "avg" | "durchschnitt" | "mittelwert" | "moyen"
            | "moyenne" | "promedio" | "gemiddelde" | "średnia" | "среднее" => {
                Some(Self::Average)
            }
            "mean" | "media" | "média" | "median" => Some(Self::Statistic),
            "min" | "minimum" => Some(Self::Least),
            "max" | "maximum" => Some(Self::Most),
            "count" => Some(Self::Count),
            _ => None,
        }
    }
}
