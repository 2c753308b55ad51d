//! The table of parameters for a paper: as CSV with every digit, and as LaTeX as the page shows it.

use bcf_scenario::keys::plain;
use bcf_scenario::number::{exact, pretty};
use bcf_scenario::table::csv_text;
use bcf_scenario::variation::{TermName, Varied};
use bcf_scenario::{Choice, Key, link};

use crate::estimate::{By, Estimate};
use crate::job::Job;
use crate::report::Report;
use crate::wording::{NOT_DETERMINED, listed, symbol, unit};

/// The signs that the page's text has, and how LaTeX's mathematics writes each.
const SIGNS: [(&str, &str); 14] = [
    ("κ", "\\kappa"),
    ("ρ", "\\rho"),
    ("ℓ", "\\ell"),
    ("τ", "\\tau"),
    ("χ", "\\chi"),
    ("±", "\\pm "),
    ("×", "\\times "),
    ("∞", "\\infty"),
    ("−", "-"),
    ("µ", "\\mu "),
    ("{eq}", "{\\mathrm{eq}}"),
    ("{dyn}", "{\\mathrm{dyn}}"),
    ("{A}", "{\\mathrm{A}}"),
    ("{B}", "{\\mathrm{B}}"),
];

/// A symbol, a number or a unit as mathematics.
fn math(text: &str) -> String {
    let (mut out, mut is_raised) = (String::new(), false);
    for c in text.chars() {
        let raised =
            "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().zip("0123456789-".chars()).find(|pair| pair.0 == c).map(|pair| pair.1);
        if std::mem::replace(&mut is_raised, raised.is_some()) != is_raised {
            out += if is_raised { "^{" } else { "}" };
        }
        out.push(raised.unwrap_or(c));
    }
    out += if is_raised { "}" } else { "" };
    SIGNS.iter().fold(out, |text, (sign, command)| text.replace(sign, command))
}

/// A cell of the page's table: numbers and signs as mathematics, units upright, and words as they are.
fn cell(text: &str) -> String {
    let word = |word: &str| {
        let (word, mark) = word.split_at(word.trim_end_matches([',', '.']).len());
        let is_unit = bcf_scenario::units::is_listed(
            "m mm µm nm s K eV",
            word.split(|c: char| !c.is_alphabetic()).next().unwrap_or(word),
        );
        match word {
            _ if is_unit => format!("$\\mathrm{{{}}}${mark}", math(word)),
            _ if word.len() != 1 && word.chars().all(|c| c.is_ascii_alphabetic() || c == '\'') => {
                format!("{word}{mark}")
            }
            _ => format!("${}${mark}", math(word)),
        }
    };
    text.split([' ', '\u{a0}']).map(word).collect::<Vec<_>>().join(" ")
}

/// A user's label as LaTeX text.
fn escaped(label: &str) -> String {
    let mut text = String::new();
    for c in label.chars() {
        match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => text += &format!("\\{c}"),
            '\\' => text += "\\textbackslash{}",
            '~' => text += "\\textasciitilde{}",
            '^' => text += "\\textasciicircum{}",
            '<' | '>' => text += &format!("${c}$"),
            '°' => text += "$^\\circ$",
            '−' => text += "$-$",
            '₀'..='₉' => text += &format!("$_{}$", u32::from(c) - u32::from('₀')),
            _ => text.push(if c.is_control() { ' ' } else { c }),
        }
    }
    text
}

/// The first cell of a parameter's or a term's row.
fn row_name(key: &str) -> String {
    let Some(TermName { varied, condition }) = TermName::from_key(key) else {
        return format!("${}$", math(&symbol(key)));
    };
    match (math(varied.symbol()), condition) {
        (symbol, None) => format!("$E$ of ${symbol}$"),
        (symbol, Some(label)) if varied == Varied::Mobility => {
            format!("Factor on ${symbol}$ ({})", escaped(&label))
        }
        (symbol, Some(label)) => format!("${symbol}$ ({})", escaped(&label)),
    }
}

impl Report {
    /// In SI units. A value or a limit that the data do not set is empty, and `status` says which.
    pub fn parameters_csv(&self) -> String {
        let row = |(key, estimate): &(String, &Estimate)| {
            let (limits, [shown, ..]) = (estimate.limits(), self.estimate_text(key));
            let is_level = shown == NOT_DETERMINED || shown.starts_with(['<', '>']);
            let status = match limits {
                _ if estimate.fixed => "fixed",
                [Some(_), None] => "lower limit",
                [None, Some(_)] => "upper limit",
                _ if is_level => NOT_DETERMINED,
                _ => "fitted",
            };
            let stderr = estimate.stderr.filter(|_| !estimate.stderr_contradicted && !is_level);
            let numbers = [
                Some(estimate.value).filter(|_| !is_level),
                limits[0].map(|end| end.value),
                limits[1].map(|end| end.value),
                stderr,
            ];
            let causes = limits.map(|end| end.map_or("", |end| end.by.word()));
            let numbers = numbers.map(|number| number.map(exact).unwrap_or_default());
            format!(
                "{},{},{},{status},{},{}\n",
                csv_text(key),
                csv_text(&plain(&symbol(key))),
                unit(key),
                numbers.join(","),
                causes.join(",")
            )
        };
        let head = "parameter,symbol,unit,status,value,lower 68 % limit,upper 68 % limit,standard error,lower limit set by,upper limit set by\n";
        head.to_owned() + &self.estimates().iter().map(row).collect::<String>()
    }

    /// The caption of the LaTeX table. It `has_marks` if an end of some interval is not set by the data.
    fn caption(&self, job: &Job, has_marks: bool) -> String {
        let state = &job.state;
        let material = match state.crystal() {
            Some(crystal) => crystal.name.to_owned(),
            None => format!("a crystal with {}", cell(&job.equations(&[Key::Height]))),
        };
        let (temperature, is_assumed) = job.temperature_text();
        let assumed = if is_assumed { " (assumed)" } else { "" };
        let form = match state.choice(Choice::Form) {
            "1" => " with $M_0 = 0$",
            "2" => " with $f^0 = 1/2$",
            _ => "",
        };
        let mut sentences = vec![format!(
            "Fit of the {} model{form} to data for {material} at {}{assumed}: {}.",
            self.model,
            cell(&temperature),
            cell(&self.summary())
        )];
        sentences.extend(
            job.reference_text()
                .map(|reference| format!("Values without a label are for {}.", escaped(&reference))),
        );
        if self.swappable {
            sentences
                .push("The data do not tell $\\alpha$ from $\\beta$, so A and B may be exchanged.".into());
        }
        if let Some(broken) = self.broken {
            sentences.push(format!("It breaks the constraint {}.", cell(&broken.clause())));
        }
        if !self.left_out.is_empty() {
            sentences.push(format!("Measurements left out: {}.", self.left_out.len()));
        }
        if self.error_scale != 1.0 {
            sentences.push(format!("Errors are scaled by {}.", cell(&pretty(self.error_scale, 3))));
        }
        sentences.push(format!("Assumed: {}.", cell(&job.assumed_text())));
        let borrowed: Vec<_> =
            job.borrowed().iter().map(|key| format!("${}$", math(key.spec().symbol))).collect();
        if !borrowed.is_empty() {
            sentences.push(format!(
                "Borrowed from GaN at 1073~K (Ju et al., 2022), and not measured for this sample: {}.",
                listed(&borrowed)
            ));
        }
        if has_marks {
            sentences
                .push("$^\\dagger$An end is set by a bound or a constraint, and not by the data.".into());
        }
        sentences.join(" ")
    }

    /// A `table` that needs no package.
    pub fn parameters_latex(&self, job: &Job) -> String {
        let has_errors =
            self.estimates().iter().any(|entry| entry.1.ends.is_none() && entry.1.stderr.is_some());
        let mut has_marks = false;
        let mut row = |(key, estimate): &(String, &Estimate)| {
            let [value, error, interval, _] = self.estimate_text(key);
            let is_marked = estimate.limits().iter().flatten().any(|end| end.by != By::Data);
            has_marks |= is_marked;
            let last = cell(if interval.is_empty() { &error } else { &interval })
                + if is_marked { "$^\\dagger$" } else { "" };
            format!("    {} & {} & {last} \\\\\n", row_name(key), cell(&value))
        };
        let rows: String = self.estimates().iter().map(&mut row).collect();
        let warnings: String = self.warnings.iter().map(|warning| format!("% Note: {warning}\n")).collect();
        format!(
            "% Terrace Lab {}, settings {}\n{warnings}\\begin{{table}}\n  \\centering\n  \\renewcommand{{\\arraystretch}}{{1.3}}\n  \\caption{{{}}}\n  \\begin{{tabular}}{{lll}}\n    \\hline\n    \
             Parameter & Best fit & {} \\\\\n    \\hline\n{rows}    \\hline\n  \\end{{tabular}}\n\\end{{table}}\n",
            self.version,
            link::write_settings(&job.state),
            self.caption(job, has_marks),
            if has_errors { "Standard error" } else { "68\\,\\% profile interval" }
        )
    }
}
