//! `table` and `plot`: a model's definitions evaluated over rows of numbers, and plots of such rows.

use std::path::{Path, PathBuf};

use crate::cancel::Cancel;
use crate::error::{Error, Span};
use crate::explore::{CsvFile, Sheet};
use crate::parse::{Model, read_file_within};
use crate::questions::{Answer, labelled};
use crate::render::output::warn;
use crate::render::plot::{Figure, Panel, Series};
use crate::session::replace_file;

#[derive(clap::Args)]
pub struct TableFlags {
    /// Files of lines that each add a column: `name = term`, `name = term if formula` or `name <-> formula`
    #[arg(value_name = "SHEET")]
    sheets: Vec<PathBuf>,
    /// A CSV file with a header and one case in each row
    #[arg(long, value_name = "FILE")]
    rows: Option<PathBuf>,
    /// A further line, after those of the sheets
    #[arg(long = "let", value_name = "LINE")]
    lines: Vec<String>,
    /// The columns to print, separated by commas
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    columns: Vec<String>,
    /// Round the computed numbers to this many decimals when printing them
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(..=17))]
    decimals: Option<u8>,
    /// Print CSV
    #[arg(long)]
    csv: bool,
}

fn read_rows(path: &Path, is_known: &dyn Fn(&str) -> bool, cancel: &Cancel) -> Result<CsvFile, Error> {
    CsvFile::read(path, is_known, cancel).inspect(|file| warn(&path.display().to_string(), file.warning().as_slice()))
}

impl TableFlags {
    pub fn answer(&self, model: &Model, cancel: &Cancel) -> Result<Answer, Error> {
        let lines = self.lines.iter().map(|line| Ok(Span::new("--let", line)));
        let sheets = self
            .sheets
            .iter()
            .map(|path| read_file_within(path, cancel))
            .chain(lines)
            .collect::<Result<Vec<_>, _>>()?;
        let sheet = Sheet::parse(&model.scope, &sheets, cancel)?;
        let is_known = |name: &str| sheet.knows(name) || self.columns.iter().any(|column| column == name);
        let rows = self.rows.as_deref().map(|path| read_rows(path, &is_known, cancel)).transpose()?;
        let mut table = sheet.evaluate(rows.as_ref(), self.decimals.map(usize::from), cancel)?;
        if table.header.is_empty() {
            return Err(Error::new("there is nothing to tabulate").help("give a sheet, `--rows` or `--let`"));
        } else if !self.columns.is_empty() {
            table = table.select(&self.columns)?;
        }
        if self.csv
            && let Some(rows) = &rows
        {
            rows.check_for_export(&table.header)?;
        }
        Ok(Answer { text: if self.csv { table.csv()? } else { table.text() }, is_good: true })
    }
}

#[derive(clap::Args)]
pub struct PlotFlags {
    /// CSV files, such as `simulate` and `table` write; several are drawn over each other
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Columns to show, separated by commas; each use is one panel
    #[arg(long, value_name = "[LABEL:]NAMES", required = true)]
    show: Vec<String>,
    /// The column on the horizontal axis
    #[arg(long, value_name = "[LABEL:]NAME", default_value = "time")]
    against: String,
    /// Write the plot to this file, and not to the terminal
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// The title of the SVG plot
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    title: String,
}

fn numbers(file: &CsvFile, name: &Span) -> Result<Vec<f64>, Error> {
    file.column(name.text().trim()).and_then(|column| file.series(column)).map_err(|error| error.at(name))
}

impl PlotFlags {
    pub fn answer(&self) -> Result<Answer, Error> {
        let flags = || self.show.iter().chain([&self.against]);
        let listed = flags().flat_map(|text| labelled("", text).1).map(|name| name.text().trim().to_owned());
        let wanted: Vec<_> = listed.chain(flags().cloned()).collect();
        let read = |path: &PathBuf| read_rows(path, &|name| wanted.iter().any(|it| it == name), &Cancel::default());
        let tables = self.files.iter().map(read).collect::<Result<Vec<_>, _>>()?;
        // The name of one column, such as `Speed, km/h`, is neither a list nor a label.
        let columns = |flag: &str, text: &String| {
            if tables[0].names().contains(text) {
                (text.clone(), vec![Span::new(flag, text)])
            } else {
                labelled(flag, text)
            }
        };
        let (x_label, across) = columns("--against", &self.against);
        let [across] = &across[..] else { return Err(Error::new("`--against` takes one column")) };
        let panels = self.show.iter().map(|text| columns("--show", text));
        let mut figure = Figure { title: self.title.clone(), x_label, panels: Vec::new() };
        for (y_label, names) in panels {
            let mut series = Vec::new();
            for (name, (table, path)) in
                names.iter().flat_map(|name| tables.iter().zip(&self.files).map(move |file| (name, file)))
            {
                let (column, file) = (name.text().trim(), path.file_stem().unwrap_or_default().to_string_lossy());
                let points = numbers(table, across)?.into_iter().zip(numbers(table, name)?).collect();
                series.push(Series {
                    name: if tables.len() == 1 { column.to_owned() } else { format!("{column}, {file}") },
                    points,
                });
            }
            figure.panels.push(Panel { y_label, series, ..Panel::default() });
        }
        let text = match &self.svg {
            Some(path) => replace_file(path, figure.svg()?.as_bytes()).map(|()| String::new())?,
            None => figure.text(),
        };
        Ok(Answer { text, is_good: true })
    }
}
