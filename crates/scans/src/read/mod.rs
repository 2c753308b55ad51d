//! Instrument files into height maps.
