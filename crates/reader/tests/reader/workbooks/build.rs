//! Writes one description of a sheet as both an xlsx and an ods workbook.

use std::io::{Cursor, Write};

/// The parts of a workbook, by name.
pub type Parts = Vec<(&'static str, String)>;

/// A number format in the spelling of each kind of file. In `ods`, NAME stands for the name of the style.
#[derive(Clone, Default)]
pub struct Format {
    pub xlsx: String,
    pub ods: String,
}

/// `kind` is that of the ods style, such as "number", and `parts` its elements.
pub fn format(xlsx: &str, kind: &str, parts: &str) -> Format {
    let name = kind.split(' ').next().unwrap();
    let attributes = &kind[name.len()..];
    let ods = format!(r#"<number:{name}-style style:name="NAME"{attributes}>{parts}</number:{name}-style>"#);
    Format { xlsx: xlsx.into(), ods }
}

#[derive(Clone)]
enum Content {
    Number(f64),
    /// A number of days, and the ISO text that ods has in its place.
    Time(f64, &'static str),
    /// Runs between bars. One that starts with ^ is raised, with _ lowered, and with ~ struck through.
    Text(String),
    Formula(Option<f64>),
}

#[derive(Clone)]
pub struct Cell {
    content: Content,
    format: Format,
    is_struck: bool,
}

impl Cell {
    fn new(content: Content) -> Self {
        Self { content, format: Format::default(), is_struck: false }
    }

    pub fn number(value: f64, format: &Format) -> Self {
        Self { format: format.clone(), ..Self::new(Content::Number(value)) }
    }

    pub fn text(text: &str, format: &Format) -> Self {
        Self { format: format.clone(), ..Self::new(Content::Text(text.into())) }
    }

    pub fn time(days: f64, iso: &'static str, format: &Format) -> Self {
        Self { format: format.clone(), ..Self::new(Content::Time(days, iso)) }
    }

    /// `=` is a formula with no result, `=0` one with a result, and `!` before anything strikes the cell through.
    fn parse(text: &str) -> Self {
        if let Some(rest) = text.strip_prefix('!') {
            return Self { is_struck: true, ..Self::parse(rest) };
        }
        Self::new(match (text.strip_prefix('='), text.parse()) {
            (Some(result), _) => Content::Formula(result.parse().ok()),
            (None, Ok(value)) => Content::Number(value),
            (None, Err(_)) => Content::Text(text.into()),
        })
    }
}

#[derive(Clone, Default)]
pub struct Sheet {
    rows: Vec<Vec<Cell>>,
    /// The top, left, bottom and right of each, from 0.
    pub merges: Vec<[usize; 4]>,
    pub hidden_rows: Vec<usize>,
    pub hidden_columns: Vec<usize>,
    /// Whether a program that does not calculate wrote it.
    pub is_from_script: bool,
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}

fn reference(row: usize, column: usize) -> String {
    format!("{}{}", char::from(b'A' + column as u8), row + 1)
}

/// The mark of each run, or a space, and its text.
fn runs(text: &str) -> impl Iterator<Item = (char, String)> {
    text.split('|').map(|run| match run.strip_prefix(['^', '_', '~']) {
        Some(rest) => (run.chars().next().unwrap(), escape(rest)),
        None => (' ', escape(run)),
    })
}

impl Sheet {
    /// From lines with semicolons between their cells.
    pub fn new(text: &str) -> Self {
        Self {
            rows: text.lines().map(|line| line.split(';').map(Cell::parse).collect()).collect(),
            ..Self::default()
        }
    }

    pub fn with(mut self, row: usize, column: usize, cell: Cell) -> Self {
        self.rows[row][column] = cell;
        self
    }

    pub fn merged(self, merges: &[[usize; 4]]) -> Self {
        Self { merges: merges.into(), ..self }
    }

    pub fn both(&self) -> [Parts; 2] {
        [self.xlsx(), self.ods()]
    }

    pub fn xlsx(&self) -> Parts {
        let (mut formats, mut styles, mut strings) = (String::new(), String::from("<xf/>"), Vec::new());
        let mut sheet = String::from("<worksheet><cols>");
        for column in &self.hidden_columns {
            sheet += &format!(r#"<col min="{0}" max="{0}" hidden="1"/>"#, column + 1);
        }
        sheet += "</cols><sheetData>";
        let mut style = 0;
        for (row, cells) in self.rows.iter().enumerate() {
            sheet += &format!(r#"<row r="{}" hidden="{}">"#, row + 1, self.hidden_rows.contains(&row));
            for (column, cell) in cells.iter().enumerate() {
                style += 1;
                // A code that is a number other than 0 stands for that built-in format.
                let id = cell.format.xlsx.parse().ok().filter(|&id| id > 0).unwrap_or(200 + style);
                if id > 200 && !cell.format.xlsx.is_empty() {
                    formats +=
                        &format!(r#"<numFmt numFmtId="{id}" formatCode="{}"/>"#, escape(&cell.format.xlsx));
                }
                styles += &format!(r#"<xf numFmtId="{id}" fontId="{}"/>"#, u8::from(cell.is_struck));
                sheet += &format!(r#"<c r="{}" s="{style}""#, reference(row, column));
                sheet += &match &cell.content {
                    Content::Number(value) | Content::Time(value, _) => format!("><v>{value}</v></c>"),
                    Content::Formula(None) => "><f>A1</f><v/></c>".into(),
                    Content::Formula(Some(value)) => format!("><f>A1</f><v>{value}</v></c>"),
                    Content::Text(text) => {
                        strings.push(xlsx_string(text));
                        format!(r#" t="s"><v>{}</v></c>"#, strings.len() - 1)
                    }
                };
            }
            sheet += "</row>";
        }
        sheet += "</sheetData><mergeCells>";
        for &[top, left, bottom, right] in &self.merges {
            sheet += &format!(r#"<mergeCell ref="{}:{}"/>"#, reference(top, left), reference(bottom, right));
        }
        let book = r#"<workbook><workbookPr/><sheets><sheet name="Data" r:id="a"/></sheets>"#;
        let link = r#"<Relationship Id="a" Type="x/worksheet" Target="sheet.xml"/>"#;
        let fonts = "<fonts><font/><font><strike/></font></fonts>";
        vec![
            ("xl/sheet.xml", sheet + "</mergeCells></worksheet>"),
            (
                "xl/workbook.xml",
                format!(r#"{book}<calcPr fullCalcOnLoad="{}"/></workbook>"#, self.is_from_script),
            ),
            ("xl/_rels/workbook.xml.rels", format!("<Relationships>{link}</Relationships>")),
            (
                "xl/styles.xml",
                format!(
                    "<styleSheet><numFmts>{formats}</numFmts>{fonts}<cellXfs>{styles}</cellXfs></styleSheet>"
                ),
            ),
            ("xl/sharedStrings.xml", format!("<sst>{}</sst>", strings.concat())),
        ]
    }

    /// Each cell takes its format from the parent of its style.
    pub fn ods(&self) -> Parts {
        let text_style = |name, property| {
            format!(
                r#"<style:style style:name="{name}" style:family="text"><style:text-properties {property}/></style:style>"#
            )
        };
        let mut styles = text_style("^", r#"style:text-position="super 58%""#)
            + &text_style("_", r#"style:text-position="-33% 58%""#)
            + &text_style("~", r#"style:text-line-through-style="solid""#);
        let visibility = |is_hidden| if is_hidden { "collapse" } else { "visible" };
        let (mut parents, mut table) = (String::new(), String::new());
        for column in 0..8 {
            table += &format!(
                r#"<table:table-column table:visibility="{}"/>"#,
                visibility(self.hidden_columns.contains(&column))
            );
        }
        for (row, cells) in self.rows.iter().enumerate() {
            table += &format!(
                r#"<table:table-row table:visibility="{}">"#,
                visibility(self.hidden_rows.contains(&row))
            );
            for (column, cell) in cells.iter().enumerate() {
                let name = reference(row, column);
                let line = if cell.is_struck { "solid" } else { "none" };
                parents += &cell.format.ods.replace("NAME", &format!("N{name}"));
                parents += &format!(
                    r#"<style:style style:name="P{name}" style:family="table-cell" style:data-style-name="N{name}"/>"#
                );
                styles += &format!(
                    r#"<style:style style:name="{name}" style:family="table-cell" style:parent-style-name="P{name}">"#
                );
                styles += &format!(
                    r#"<style:text-properties style:text-line-through-style="{line}"/></style:style>"#
                );
                table += &self.ods_cell(row, column, cell);
            }
            table += "</table:table-row>";
        }
        let body = format!(
            r#"<office:spreadsheet><table:table table:name="Data">{table}</table:table></office:spreadsheet>"#
        );
        let program = if self.is_from_script { "ODFPY/1.4.1" } else { "LibreOffice/7.4" };
        vec![
            ("content.xml", format!("<office:document-content>{styles}{body}</office:document-content>")),
            ("styles.xml", format!("<office:styles>{parents}</office:styles>")),
            ("meta.xml", format!("<office:meta><meta:generator>{program}</meta:generator></office:meta>")),
        ]
    }

    fn ods_cell(&self, row: usize, column: usize, cell: &Cell) -> String {
        let mut tag = "table:table-cell";
        let mut attributes = format!(r#"table:style-name="{}" "#, reference(row, column));
        for &[top, left, bottom, right] in &self.merges {
            if (top, left) == (row, column) {
                attributes += &format!(r#"table:number-rows-spanned="{}" "#, bottom - top + 1);
                attributes += &format!(r#"table:number-columns-spanned="{}" "#, right - left + 1);
            } else if (top..=bottom).contains(&row) && (left..=right).contains(&column) {
                tag = "table:covered-table-cell";
            }
        }
        let mut inner =
            String::from("<office:annotation><text:p>7 is a comment</text:p></office:annotation>");
        attributes += &match &cell.content {
            Content::Number(value) => format!(r#"office:value-type="float" office:value="{value}""#),
            Content::Time(_, iso) if iso.contains('P') => {
                format!(r#"office:value-type="time" office:time-value="{iso}""#)
            }
            Content::Time(_, iso) => format!(r#"office:value-type="date" office:date-value="{iso}""#),
            Content::Formula(None) => r#"table:formula="of:=1""#.into(),
            Content::Formula(Some(value)) => {
                format!(r#"table:formula="of:=1" office:value-type="float" office:value="{value}""#)
            }
            Content::Text(text) => {
                let span =
                    |(mark, text)| format!(r#"<text:span text:style-name="{mark}">{text}</text:span>"#);
                inner += &format!("<text:p>{}</text:p>", runs(text).map(span).collect::<String>());
                r#"office:value-type="string""#.into()
            }
        };
        format!("<{tag} {attributes}>{inner}</{tag}>")
    }
}

fn xlsx_string(text: &str) -> String {
    let mut string = String::from("<si>");
    for (mark, text) in runs(text) {
        let font = match mark {
            '^' => r#"<rPr><vertAlign val="superscript"/></rPr>"#,
            '_' => r#"<rPr><vertAlign val="subscript"/></rPr>"#,
            '~' => "<rPr><strike/></rPr>",
            _ => "",
        };
        string += &format!("<r>{font}<t>{text}</t></r>");
    }
    string + "<rPh><t>7 is phonetic</t></rPh></si>"
}

/// The same parts with the first `old` in any of them replaced.
#[track_caller]
pub fn edited(mut parts: Parts, old: &str, new: &str) -> Parts {
    let part = parts.iter_mut().find(|part| part.1.contains(old)).expect(old);
    part.1 = part.1.replacen(old, new, 1);
    parts
}

pub fn pack(parts: &Parts) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, text) in parts {
        archive.start_file(*name, options).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
