//! The choice of a channel among those of a file.

use super::ChannelChoice;
use super::error::{Error, Result, excerpt};
use super::limits::MOST_CHANNELS;
use super::units::Unit;

/// One image of a file, before its pixels are decoded.
#[derive(Clone)]
pub(super) struct Channel {
    pub name: String,
    pub unit: Unit,
}

/// The channel to decode.
pub(super) struct Chosen {
    /// Its place among all the channels of the file.
    pub index: usize,
    pub name: String,
    pub unit: Unit,
    /// The names of the channels that can be chosen.
    pub offered: Vec<String>,
}

/// How well a name suits a map of heights. The best comes first.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
enum Kind {
    Height,
    Unknown,
    /// A signal that may well be in metres, such as the cantilever's amplitude.
    OtherSignal,
}

fn kind(name: &str) -> Kind {
    const OTHERS: [&str; 14] = [
        "amplitude",
        "defl",
        "error",
        "phase",
        "deformation",
        "indentation",
        "current",
        "potential",
        "adhesion",
        "friction",
        "frequency",
        "modulus",
        "stiffness",
        "dissipation",
    ];
    const HEIGHTS: [&str; 6] = ["height", "topo", "zsensor", "zsnsr", "höhe", "hauteur"];
    let name = name.to_lowercase();
    if OTHERS.iter().any(|word| name.contains(word)) {
        Kind::OtherSignal
    } else if HEIGHTS.iter().any(|word| name.contains(word))
        || name.split(|c: char| !c.is_alphanumeric()).any(|word| word == "z")
    {
        Kind::Height
    } else {
        Kind::Unknown
    }
}

/// Whether the name is one that instruments give to the height.
pub(super) fn is_height(name: &str) -> bool {
    kind(name) == Kind::Height
}

/// Whether the name is that of a signal other than the height.
pub(super) fn is_other_signal(name: &str) -> bool {
    kind(name) == Kind::OtherSignal
}

/// The channel that was asked for, or else the first that is most like a height. Only lengths can be chosen.
pub(super) fn choose(channels: &[Channel], choice: Option<&ChannelChoice>) -> Result<Chosen> {
    if channels.is_empty() {
        return Err(Error::new("The file holds no image."));
    }
    if channels.len() > MOST_CHANNELS {
        return Err(too_many());
    }
    let names = unique_names(channels);
    let mut usable = Vec::new();
    for (index, channel) in channels.iter().enumerate() {
        match channel.unit {
            Unit::Other(_) => {}
            // A file's only channel may have any title, such as "two-phase sample".
            Unit::Unstated if channels.len() > 1 && is_other_signal(&channel.name) => {}
            _ => usable.push(index),
        }
    }
    let offered: Vec<String> = usable.iter().map(|&index| names[index].clone()).collect();
    let rank = |&index: &usize| (kind(&names[index]), channels[index].unit == Unit::Unstated);
    let Some(best) = usable.iter().copied().min_by_key(rank) else {
        return Err(no_heights(channels, &names));
    };
    let refusal = |cause: String| Error::new(format!("{cause} Choose among: {}.", offered.join(", ")));
    let index = match choice {
        None => best,
        Some(&ChannelChoice::Index(place)) => *usable
            .get(place)
            .ok_or_else(|| refusal(format!("There is no channel {place}; the first has the number 0.")))?,
        Some(ChannelChoice::Name(wanted)) => {
            let exact = names.iter().position(|name| name == wanted);
            let index = exact
                .or_else(|| names.iter().position(|name| name.eq_ignore_ascii_case(wanted.trim())))
                .ok_or_else(|| refusal(format!("The file has no channel “{}”.", excerpt(wanted))))?;
            if !usable.contains(&index) {
                let channel = described(&names[index], &channels[index].unit);
                return Err(refusal(format!("The channel {channel} is not a length, so it has no heights.")));
            }
            index
        }
    };
    Ok(Chosen { index, name: names[index].clone(), unit: channels[index].unit.clone(), offered })
}

pub(super) fn too_many() -> Error {
    Error::new(format!("The file has more than {MOST_CHANNELS} channels, which is the limit."))
}

fn no_heights(channels: &[Channel], names: &[String]) -> Error {
    let list: Vec<_> =
        channels.iter().zip(names).map(|(channel, name)| described(name, &channel.unit)).collect();
    Error::new(format!(
        "The file has no height channel. What it holds is not a length: {}. Use the file with the topography.",
        list.join(", ")
    ))
}

fn described(name: &str, unit: &Unit) -> String {
    match unit {
        Unit::Other(unit) if !unit.is_empty() => format!("“{name}” (in {unit})"),
        _ => format!("“{name}”"),
    }
}

/// The second "Height" becomes "Height (2)", and a channel without a name is called after its place.
fn unique_names(channels: &[Channel]) -> Vec<String> {
    let mut names = Vec::new();
    let mut taken = std::collections::BTreeSet::new();
    for (index, channel) in channels.iter().enumerate() {
        let mut stem = excerpt(&channel.name);
        if stem.is_empty() {
            stem = format!("Channel {}", index + 1);
        }
        let mut name = stem.clone();
        let mut count = 1;
        while !taken.insert(name.clone()) {
            count += 1;
            name = format!("{stem} ({count})");
        }
        names.push(name);
    }
    names
}
