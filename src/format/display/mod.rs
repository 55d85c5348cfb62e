//! What the workbench commands show.
