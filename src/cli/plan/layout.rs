//! Text that fits the terminal.

use std::io::{self, Write};

use terminal_size::{Width, terminal_size_of};
use textwrap::core::display_width;
use textwrap::{Options, wrap};

/// The space between two columns.
const GAP: usize = 2;

/// A narrower column of words is hard to read, so they go under their row instead.
const NARROWEST_REMARKS: usize = 32;

/// Names keep this much room, even where the figures then do not fit.
const NARROWEST_NAMES: usize = 12;

/// A name, some figures, and words about them.
pub struct Row<const N: usize> {
    pub name: String,
    pub figures: [String; N],
    pub remark: String,
}

pub struct Page<'a> {
    out: &'a mut dyn Write,
    width: usize,
}

impl<'a> Page<'a> {
    /// It is as wide as `COLUMNS` says, or as the terminal. In a file or a pipe no line is broken.
    pub fn new(out: &'a mut dyn Write) -> Self {
        let stated = std::env::var("COLUMNS").ok();
        let stated = stated.and_then(|text| text.parse().ok());
        let measured = || terminal_size_of(io::stdout()).map(|(Width(width), _)| width.into());
        let width = stated.filter(|&width| width > 0).or_else(measured);
        let width = width.unwrap_or(usize::MAX);
        Self { out, width }
    }

    pub fn blank_line(&mut self) -> io::Result<()> {
        writeln!(self.out)
    }

    /// Where the text takes several lines, the later ones are indented.
    pub fn paragraph(&mut self, text: &str) -> io::Result<()> {
        self.indented(text, "", "  ")
    }

    fn indented(&mut self, text: &str, first: &str, later: &str) -> io::Result<()> {
        let options = within(self.width).initial_indent(first);
        for line in wrap(text, options.subsequent_indent(later)) {
            writeln!(self.out, "{line}")?;
        }
        Ok(())
    }

    /// The first row is the header. A blank line follows the last.
    pub fn table<const N: usize>(&mut self, rows: &[Row<N>]) -> io::Result<()> {
        let widest = |cell: &dyn Fn(&Row<N>) -> &str| {
            let widths = rows.iter().map(|row| display_width(cell(row)));
            widths.max().unwrap_or(0)
        };
        let figures: [usize; N] = std::array::from_fn(|at| widest(&|row| &row.figures[at]));
        let all_figures = figures.iter().sum::<usize>() + N * GAP;
        let room = self.width.saturating_sub(all_figures);
        let names = widest(&|row| &row.name).min(room.max(NARROWEST_NAMES));
        let remarks = room.saturating_sub(names + GAP);
        let is_beside = remarks >= widest(&|row| &row.remark).min(NARROWEST_REMARKS);

        for (position, row) in rows.iter().enumerate() {
            let name_lines = wrap(&row.name, within(names).subsequent_indent(" "));
            let beside = if is_beside { row.remark.as_str() } else { "" };
            let remark_lines = wrap(beside, within(remarks));
            for at in 0..name_lines.len().max(remark_lines.len()) {
                let mut line = name_lines.get(at).cloned().unwrap_or_default().into_owned();
                line += &" ".repeat(names.saturating_sub(display_width(&line)));
                for (figure, width) in row.figures.iter().zip(figures) {
                    let figure = if at == 0 { figure.as_str() } else { "" };
                    line += &format!("{figure:>0$}", width + GAP);
                }
                line += &" ".repeat(GAP);
                line += remark_lines.get(at).map_or("", |remark| remark);
                writeln!(self.out, "{}", line.trim_end_matches(' '))?;
            }
            let is_header = position == 0;
            if !is_beside && !is_header && !row.remark.is_empty() {
                self.indented(&row.remark, "    ", "    ")?;
            }
        }
        self.blank_line()
    }
}

fn within<'a>(width: usize) -> Options<'a> {
    Options::new(width).word_splitter(textwrap::WordSplitter::NoHyphenation)
}
