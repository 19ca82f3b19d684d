//! Rows among the items that are only words: headings, footnotes, units, and the header again.

use super::row::Row;
use crate::formats::cells::spelling::{FOOTNOTE_MARKS, is_currency, is_number};
use crate::formats::columns::Columns;

/// `above` is the line of the row before, and the header's for the first.
pub(super) fn is_aside(row: &Row, above: usize, header: &Row, columns: &Columns) -> bool {
    let amounts = [columns.weight, columns.value].map(|at| row.get(at).text);
    let starts_with_digit = |text: &&str| text.starts_with(|it: char| it.is_ascii_digit());
    if amounts.iter().all(starts_with_digit) || amounts.into_iter().any(is_number) {
        return false;
    }
    let first = row.cells().next().map_or("", |(_, cell)| cell.text);
    let is_footnote = match row.cells().count() {
        1 if first.contains(": ") => true,
        1 | 2 => first.starts_with(FOOTNOTE_MARKS) || first.ends_with(':'),
        _ => false,
    };
    let is_heading = row.cells().count() == 1 && !hides_cells(first);
    // A last line that stops short may be all that is left of an item.
    let may_be_cut = row.is_open && row.width < header.width && row.line == above + 1;

    let lacks_id = columns.id.is_none_or(|at| row.get(at).text.is_empty());
    let is_unit = |text: &str| is_currency(text) || text.starts_with(['(', '[']);
    let is_units = above == header.line && (lacks_id || is_unit(first) || is_unit(amounts[0]));

    let repeats_header = amounts == [columns.weight, columns.value].map(|at| header.get(at).text);
    is_footnote || is_heading && !may_be_cut || is_units || repeats_header
}

/// Whether a row that is no aside has the headers of both amounts.
pub(super) fn is_another_header(row: &Row, header: &Row, columns: &Columns) -> bool {
    let has = |at: &usize| row.cells().any(|it| it.1.text == header.get(*at).text);
    header.line > 0 && [columns.weight, columns.value].iter().all(has)
}

/// Whether it is a whole row, typed with another separator than the rest.
fn hides_cells(text: &str) -> bool {
    let cells = text.split([';', ',', '\t', '|']);
    cells.filter(|cell| is_number(cell.trim())).count() >= 2
}
