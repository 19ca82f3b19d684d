//! Results on standard output; notes and progress on standard error.

use std::array;
use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::iter::repeat_n;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::Failure;
use crate::offline::Estimate;

/// Writes a command's result. A reader that has seen enough, such as `head`, is no failure.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}").into())
        }
        _ => Ok(()),
    }
}

pub fn print_json(value: &impl Serialize) -> Result<(), Failure> {
    print(|out| {
        serde_json::to_writer(&mut *out, value)?;
        writeln!(out)
    })
}

/// Unlike `eprintln!`, it does not panic if nobody is listening.
pub fn tell(kind: &str, message: impl Display) {
    _ = writeln!(io::stderr(), "{kind}: {message}");
}

/// Aligned columns: names on the left, then figures.
pub fn table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let rows: Vec<[String; N]> = [header.map(String::from)].into_iter().chain(rows).collect();
    let width = |cell: &String| {
        if cell.is_ascii() {
            cell.len()
        } else {
            cell.width()
        }
    };
    let widest: [usize; N] =
        array::from_fn(|at| rows.iter().map(|row| width(&row[at])).max().unwrap_or(0));
    let mut text = String::new();
    for row in &rows {
        for (at, cell) in row.iter().enumerate() {
            let spare = widest[at] - width(cell);
            let before = if at == 0 { 0 } else { spare };
            text.extend(repeat_n(' ', before));
            text.push_str(cell);
            text.extend(repeat_n(' ', spare - before + 2));
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
    text.pop();
    text
}

/// `1.25 ± 0.04`, or the mean alone if there is no interval to give.
pub fn with_margin(estimate: Estimate) -> String {
    match estimate.margin {
        Some(margin) if margin > 0.0 => format!("{:.3} ± {margin:.3}", estimate.mean),
        _ => format!("{:.3}", estimate.mean),
    }
}

/// `1 item`, `2 items`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A bar of `steps`, or a spinner without them. It shows only on a terminal, and goes when dropped.
pub fn progress(message: &'static str, steps: Option<usize>) -> ProgressBar {
    let (bar, template) = match steps {
        Some(steps) => (
            ProgressBar::new(steps as u64),
            "{msg} {wide_bar} {percent}%, {eta} left",
        ),
        None => (ProgressBar::no_length(), "{spinner} {msg}, {elapsed}"),
    };
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    let bar = (bar.with_style(style).with_message(message)).with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(100));
    }
    bar
}
