//! The editor, driven through its widgets.

mod checking;
mod drawing;
mod harness;
mod real_window;
mod saving;
mod workbench;
