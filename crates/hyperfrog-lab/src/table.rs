//! Tables of text, for a terminal or a web page.

use html_escape::encode_safe;

const LONG_TABLE: usize = 14;

pub(crate) struct Table {
    title: String,
    /// The header, then the body. The first column is text, and the others are numbers.
    rows: Vec<Vec<String>>,
}

impl Table {
    pub(crate) fn new<S: ToString>(title: &str, header: impl IntoIterator<Item = S>) -> Self {
        Self {
            title: title.into(),
            rows: vec![header.into_iter().map(|s| s.to_string()).collect()],
        }
    }

    pub(crate) fn with_rows(
        mut self,
        rows: impl IntoIterator<Item = impl IntoIterator<Item = String>>,
    ) -> Self {
        self.rows.extend(rows.into_iter().map(|row| row.into_iter().collect()));
        self
    }

    pub(crate) fn to_text(&self) -> String {
        let width = |column: usize| self.rows.iter().map(|row| row[column].chars().count()).max();
        let widths: Vec<_> = (0..self.rows[0].len()).filter_map(width).collect();
        let mut text = format!("{}\n", self.title);
        for row in &self.rows {
            for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
                text += &if column == 0 {
                    format!("  {cell:<width$}")
                } else {
                    format!("  {cell:>width$}")
                };
            }
            text = text.trim_end().to_owned() + "\n";
        }
        text
    }

    /// A long table starts folded, and a wide one scrolls.
    pub(crate) fn to_html(&self) -> String {
        let title = encode_safe(&self.title);
        let mut table = format!("<div class=\"scroll\"><table aria-label=\"{title}\">\n");
        for (number, row) in self.rows.iter().enumerate() {
            let tag = if number == 0 { "th" } else { "td" };
            let cells: String =
                row.iter().map(|cell| format!("<{tag}>{}</{tag}>", encode_safe(cell))).collect();
            table += &format!("<tr>{cells}</tr>\n");
        }
        table += "</table></div>";
        if self.rows.len() > LONG_TABLE {
            format!("<details><summary>{title}</summary>{table}</details>\n")
        } else {
            format!("<div class=\"table\"><p>{title}</p>{table}</div>\n")
        }
    }
}

/// Three significant digits, in exponent form where that is shorter.
pub(crate) fn significant(value: f64) -> String {
    let exponent_form = format!("{value:.2e}");
    // Rounding can carry into another digit.
    let rounded: f64 = exponent_form.parse().unwrap_or(value);
    match rounded.abs() {
        0.0 => "0".into(),
        size if !(1e-3..1e6).contains(&size) => exponent_form,
        size => format!("{value:.*}", (2.0 - size.log10().floor()).max(0.0) as usize),
    }
}

/// A dash where there is no value.
pub(crate) fn or_dash(value: Option<String>) -> String {
    value.unwrap_or_else(|| "–".into())
}
