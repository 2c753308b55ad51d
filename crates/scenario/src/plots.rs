//! The registry of the plots that `show` can list.

/// Hands the registry to the macro `$reader`: for each plot its name, its title, and the function of
/// `bcf_figures::plots` that makes it.
///
/// It stands in this crate because links are checked here, also by the API, which carries no plot code. It
/// is a macro so that `bcf-figures` can read the functions from the same lines.
#[macro_export]
macro_rules! plot_registry {
    ($reader:ident) => {
        $reader! {
            "crystal" "The growing crystal" Crystal(Film::new);
            "dynamics" "Terrace fraction over time" Chart(dynamics::over_time);
            "steady" "Steady states" Chart(steady::explore);
            "rate" "What drives the fraction" Tracking(dynamics::rate);
            "density" "Adatoms on the terraces" Tracking(density::profile);
            "relaxation" "Is the relaxation exponential?" Chart(dynamics::relaxation);
            "times" "Transitions against the data" Several(wafers::transitions);
            "repulsion" "Repulsion between steps" Chart(repulsion::shape);
            "offset" "Effect of the offset" Chart(repulsion::against_offset);
            "balance" "Effect of the balance" Chart(repulsion::against_balance);
            "potential" "Size of the chemical potential" Chart(repulsion::magnitude);
            "edge" "Adatoms along a step edge" OfState(kinks::edge);
            "theta" "Incorporation against kink spacing" OfState(kinks::theta);
            "train" "The train of steps" Train(TrainFilm::new);
            "map" "Where the steps bunch or meander" OfMap(map::regions);
            "ripples" "Ripple growth against wavelength" OfUnit(ripples::spectrum);
            "meanders" "Meander growth against wavelength" OfUnit(meanders::spectrum);
            "surface" "The steps from above" TopView(TopView::new);
            "positions" "Step positions over time" OfRun(runs::positions);
            "shares" "Mean terrace fraction over time" OfRun(runs::shares);
            "bunches" "Bunch size over time" OfRun(runs::bunches);
            "spread" "Size of the ripple over time" OfRun(runs::spread);
        }
    };
}

macro_rules! names_and_titles {
    ($($name:literal $title:literal $maker:expr;)*) => { [$(($name, $title)),*] };
}

/// The name and the title of each plot.
pub const PLOTS: &[(&str, &str)] = &plot_registry!(names_and_titles);
