//! The front end and the checks, on signals whose answer is known in closed form.

mod beats;
mod cycles;
mod input;
mod properties;
mod refusals;
mod sensor;
mod signal;
mod zero;
