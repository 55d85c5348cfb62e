//! Tables, double reversal, traces, comparisons, words, patterns and grades.

#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
mod course;
mod patterns;
#[cfg(feature = "cli")]
mod program;
mod textbook;
