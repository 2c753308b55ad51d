//! How the user wants plots to look: their axes on the screen, and their size on paper.

use crate::link::{escape, unescape};
use crate::{Result, State, number, options, quoted, refuse};

/// How values are spread along an axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spacing {
    /// Evenly.
    Linear,
    /// Evenly in the logarithm.
    Log,
    /// Evenly near 0, and in the logarithm on both sides of it.
    Symmetric,
}

impl Spacing {
    const NAMES: [&str; 3] = ["linear", "log", "symlog"];

    /// Its name in a link.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// The one with this name.
    pub fn named(name: &str) -> Result<Self> {
        let name = options::one_of(name, &Self::NAMES)?;
        Ok([Self::Log, Self::Symmetric]
            .into_iter()
            .find(|spacing| spacing.name() == name)
            .unwrap_or(Self::Linear))
    }
}

/// What was chosen for one axis. The plot decides the rest.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct AxisChoice {
    /// Its spacing.
    pub spacing: Option<Spacing>,
    /// Its ends, in SI units.
    pub ends: [Option<f64>; 2],
}

impl AxisChoice {
    /// Refuses ends that no axis can have.
    pub fn checked(self) -> Result<Self> {
        match self.ends {
            ends if ends.iter().flatten().any(|end| end.abs() > 1e100) => {
                refuse!("an axis must end within ±1e100")
            }
            [Some(low), Some(high)] if low >= high => refuse!("the start of an axis must be below its end"),
            ends if self.spacing == Some(Spacing::Log) && ends.iter().flatten().any(|&end| end <= 0.0) => {
                refuse!("a logarithmic axis must lie above 0; the symmetric one may cross it")
            }
            _ => Ok(self),
        }
    }
}

/// A choice, and the axis that it is for.
#[derive(Clone, Debug, PartialEq)]
pub struct PlotAxis {
    /// The id of the plot.
    pub plot: String,
    /// 0 for x, or 1 for y.
    pub side: usize,
    /// What was chosen.
    pub choice: AxisChoice,
}

fn plot_id(text: &str) -> Result<String> {
    if text.len() > 40 || !text.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c)) {
        refuse!("{} is not the name of a plot", quoted(text));
    }
    Ok(text.into())
}

fn optional(text: &str) -> Result<Option<f64>> {
    (!text.is_empty()).then(|| number::parse(text)).transpose()
}

/// `plot:x:spacing:from:to`, in which any of the last three may be empty.
pub(crate) fn parse_axis(text: &str) -> Result<PlotAxis> {
    let [plot, side @ ("x" | "y"), spacing, low, high] = text.split(':').collect::<Vec<_>>()[..] else {
        refuse!("{} should be plot:x:spacing:from:to, or the same with y", quoted(text));
    };
    let spacing = (!spacing.is_empty()).then(|| Spacing::named(spacing)).transpose()?;
    Ok(PlotAxis {
        plot: plot_id(plot)?,
        side: usize::from(side == "y"),
        choice: AxisChoice { spacing, ends: [optional(low)?, optional(high)?] }.checked()?,
    })
}

pub(crate) fn axis_text(PlotAxis { plot, side, choice }: &PlotAxis) -> String {
    let [low, high] = choice.ends.map(|end| end.map(number::exact).unwrap_or_default());
    format!("{plot}:{}:{}:{low}:{high}", ["x", "y"][*side], choice.spacing.map_or("", Spacing::name))
}

/// The most axes that a link holds.
pub(crate) const MOST_AXES: usize = 100;

impl State {
    /// What was chosen for the x (0) or the y (1) of a plot.
    pub fn axis(&self, plot: &str, side: usize) -> AxisChoice {
        self.axes
            .iter()
            .rfind(|axis| axis.plot == plot && axis.side == side)
            .map(|axis| axis.choice)
            .unwrap_or_default()
    }

    /// Chooses it.
    pub fn set_axis(&mut self, plot: &str, side: usize, choice: AxisChoice) -> Result<()> {
        let axis = PlotAxis { plot: plot_id(plot)?, side, choice: choice.checked()? };
        self.axes.retain(|axis| axis.plot != plot || axis.side != side);
        self.axes.extend((choice != AxisChoice::default()).then_some(axis));
        self.axes.drain(..self.axes.len().saturating_sub(MOST_AXES));
        Ok(())
    }

    /// The range of x over which a plot has to be computed: its own, and out to any end that was chosen.
    pub fn reach(&self, plot: &str, (low, high): (f64, f64)) -> (f64, f64) {
        let [from, to] = self.axis(plot, 0).ends;
        (from.map_or(low, |from| from.min(low)), to.map_or(high, |to| to.max(high)))
    }
}

/// The name, the unit and the range of one size of a figure on paper.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct SizeSpec {
    pub name: &'static str,
    pub unit: &'static str,
    pub low: f64,
    pub high: f64,
}

/// A figure on paper.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Print {
    /// The id of the plot that the title and the caption are for.
    pub plot: String,
    /// Its width and its height in mm, and the size of its axis titles in pt, where they were chosen.
    pub sizes: [Option<f64>; 3],
    /// Its title and its caption, which may be empty. They are the user's text.
    pub texts: [String; 2],
}

impl Print {
    /// One for each of the sizes.
    pub const SIZES: [SizeSpec; 3] = [
        SizeSpec { name: "width", unit: "mm", low: 30.0, high: 300.0 },
        SizeSpec { name: "height", unit: "mm", low: 15.0, high: 300.0 },
        SizeSpec { name: "font size", unit: "pt", low: 4.0, high: 32.0 },
    ];
    const LONGEST_TEXT: usize = 400;

    /// Refuses a size out of its range, and drops what cannot be printed.
    pub fn checked(mut self) -> Result<Self> {
        for (size, SizeSpec { name, unit, low, high }) in self.sizes.iter().zip(Self::SIZES) {
            if let Some(size) = size.filter(|size| !(low..=high).contains(size)) {
                refuse!("the {name} must be from {low} to {high} {unit}, not {}", number::exact(size));
            }
        }
        for text in &mut self.texts {
            text.retain(|c| !c.is_control() && !matches!(c, '\u{FFFE}' | '\u{FFFF}'));
            if text.chars().count() > Self::LONGEST_TEXT {
                refuse!("a title or a caption may have {} characters", Self::LONGEST_TEXT);
            }
        }
        Ok(self)
    }

    /// `plot:width:height:font:title:caption`, or nothing.
    pub(crate) fn parse(text: &str) -> Result<Self> {
        match text.split(':').collect::<Vec<_>>()[..] {
            [""] => Ok(Self::default()),
            [plot, width, height, font, title, caption] => {
                let sizes = [optional(width)?, optional(height)?, optional(font)?];
                Self { plot: plot_id(plot)?, sizes, texts: [title, caption].map(unescape) }.checked()
            }
            _ => refuse!("{} should be plot:width:height:font:title:caption", quoted(text)),
        }
    }

    pub(crate) fn text(&self) -> String {
        let sizes = self.sizes.map(|size| size.map(number::exact).unwrap_or_default()).join(":");
        let text = format!("{}:{sizes}:{}:{}", self.plot, escape(&self.texts[0]), escape(&self.texts[1]));
        if *self == Self::default() { String::new() } else { text }
    }
}
