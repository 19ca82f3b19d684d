//! Participatory budgets from pabulib.org: `;` tables under the headings META, PROJECTS and VOTES.

use super::contents::Contents;
use super::error::{Cause, ReadError};
use super::numbers::Numbers;
use super::options::{Options, Totals};
use super::table;
use super::text::filled_lines;

fn is_heading(line: &str, heading: &str) -> bool {
    line.trim_end_matches(';').eq_ignore_ascii_case(heading)
}

pub(super) fn recognise(text: &str) -> bool {
    (filled_lines(text).next()).is_some_and(|(_, line)| is_heading(line, "META"))
}

pub(super) fn read(text: &str, options: &Options) -> Result<Contents, ReadError> {
    let section = |heading: &str| {
        let found = filled_lines(text).find(|&(_, line)| is_heading(line, heading));
        let missing = || Cause::Truncated(format!("it has no {heading} section"));
        let (_, line) = found.ok_or_else(missing)?;
        Ok::<_, Cause>(line.as_ptr().addr() - text.as_ptr().addr())
    };
    let projects = section("PROJECTS")?;
    let votes = section("VOTES")?.max(projects);
    let fact = |key: &str| {
        filled_lines(&text[..projects]).find_map(|(line, text)| {
            let value = text.strip_prefix(key)?.strip_prefix(';')?;
            Some((line, value.trim_matches([';', '"', ' '])))
        })
    };

    let mut options = options.clone();
    options.weight_column.get_or_insert_with(|| "cost".into());
    options.value_column.get_or_insert_with(|| "votes".into());
    options.totals.get_or_insert(Totals::None);
    let mut contents = table::read_section(text, projects..votes, &options)?;

    if let Some((line, claim)) = fact("num_projects")
        && claim.parse() != Ok(contents.items.len())
    {
        let problem = "is not the number of rows under PROJECTS";
        return Err(Cause::cell("num_projects", claim, problem).at(line));
    }
    if let Some((line, budget)) = fact("budget") {
        let read = |numbers: &mut Numbers| {
            numbers
                .read("budget", budget, line)
                .map_err(|it| it.at(line))
        };
        contents.capacity = Some(Numbers::settle(options.decimal, true, read)?);
    }
    Ok(contents)
}
