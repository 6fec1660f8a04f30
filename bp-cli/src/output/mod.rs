//! Results in the forms that people and programs take them in.

pub mod agreement;
mod clash;
pub mod columns;
mod console;
mod destination;
pub mod ending;
mod export;
pub mod fhir;
mod number;
pub mod reading;
pub mod report;
mod spreadsheet;
mod table;
mod watcher;

pub use clash::{keep_apart, keep_off_stdout, keep_to_kind};
pub use console::{print, print_json, tell};
pub use destination::Destination;
pub use export::Export;
pub use number::{Tenths, figure, hundredths, or_dash, percent, signed, tenths, whole};
pub use spreadsheet::spreadsheet;
pub use table::{Align, WIDTH, paragraphs, table};
pub use watcher::{Terminal, Watcher};
