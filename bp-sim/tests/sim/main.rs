//! The simulator, through its public interface.

mod artery;
mod cohorts;
mod families;
mod hardware;
mod independence;
mod parts;
mod pneumatics;
mod replay;
mod settings;
mod signals;
mod sound;
mod subject;
