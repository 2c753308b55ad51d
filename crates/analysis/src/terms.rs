//! Whether a fit can have the terms that a state asks for.

use bcf_scenario::options::theory_name;
use bcf_scenario::variation::{TermName, Varied};
use bcf_scenario::{Key, Result, State, quoted, refuse};
use bcf_solver::fit::Problem;
use bcf_solver::fit::study::{Environment, Term};
use bcf_solver::{Parameter, Theory};

/// The most terms in one fit. Each adds a dimension to the search, and a profile.
const MOST_TERMS: usize = 40;

/// The parameters that D ρeq scales: the repulsion and the offset.
pub fn scaled_by_mobility(theory: Theory) -> [Parameter; 2] {
    let parameters = theory.parameters();
    [parameters[parameters.len() - 3], parameters[parameters.len() - 1]]
}

/// Refuses terms that cannot be fitted. `problem` has the bounds.
pub(crate) fn check(state: &State, problem: &Problem, terms: &[(TermName, Term)]) -> Result<()> {
    let scaled = scaled_by_mobility(problem.model().theory()).map(Varied::Parameter);
    if terms.len() > MOST_TERMS {
        refuse!(
            "differ: {} conditions would add {} parameters, and the limit is {MOST_TERMS}",
            state.data.conditions().len(),
            terms.len()
        );
    }
    for (name, _) in terms {
        let (option, list) = match name.condition {
            Some(_) => ("differ", &state.variation.differ),
            None => ("activated", &state.variation.activated),
        };
        if scaled.contains(&name.varied) && list.contains(&Varied::Mobility) {
            refuse!("{option}: D_rho already scales {}, so give one of the two", name.varied.key());
        }
        if let (Varied::Parameter(parameter), Some(_)) = (name.varied, &name.condition)
            && !problem.free().any(|free| free == parameter)
        {
            refuse!(
                "differ: {} is fixed, so it cannot differ from one condition to another",
                parameter.key()
            );
        }
        let lacks = |has: &dyn Fn(Environment) -> bool| {
            let row =
                state.data.rows().find(|row| !row.is_left_out && !has(row.circumstances.environment))?;
            Some(format!("row {} of {}", row.place.1 + 1, table_name(state, row.place.0)))
        };
        let is_labelled = |own: Environment| {
            state.data.conditions().get(own.condition as usize).is_some_and(|label| !label.is_empty())
        };
        match name.condition {
            Some(_) => {
                if let Some(row) = lacks(&is_labelled) {
                    refuse!(
                        "differ: {row} has no {}",
                        if state.data.is_by_temperature() { "temperature" } else { "condition" }
                    );
                }
            }
            None => {
                if let Some(row) =
                    lacks(&|own| own.temperature.is_some()).filter(|_| state.is_borrowed(Key::Temperature))
                {
                    refuse!("activated: {row} has no temperature, and none was given for the sample");
                }
            }
        }
    }
    Ok(())
}

/// A table by its name, or else by its number.
pub(crate) fn table_name(state: &State, table: usize) -> String {
    match state.data.tables()[table].name.as_str() {
        "" => format!("table {}", table + 1),
        name => quoted(name),
    }
}

/// Refuses a request whose `differ` or `activated` would do nothing. The page keeps such a setting, as it keeps the bounds of another model.
pub(crate) fn check_request(state: &State, theory: Theory) -> Result<()> {
    for (option, list) in [("differ", &state.variation.differ), ("activated", &state.variation.activated)] {
        if let Some(varied) = list.iter().find(|varied| !varied.is_in(theory)) {
            refuse!("{option}: the {} model has no parameter {}", theory_name(theory), varied.key());
        }
    }
    if !state.variation.differ.is_empty() && state.data.conditions().len() < 2 {
        refuse!("differ: the rows need two conditions at least, as labels in their field condition");
    }
    if !state.variation.activated.is_empty() && state.temperatures().len() < 2 {
        refuse!("activated: the rows need two temperatures at least, in their field T");
    }
    Ok(())
}
