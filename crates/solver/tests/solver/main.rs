//! The solver's tests, in one binary so that they are linked once.

mod constraints;
mod dynamics;
mod fitting;
mod meander_properties;
mod meanders;
mod paper;
mod posterior;
mod properties;
mod reference;
mod support;
mod train_properties;
mod trains;
