//! What each input is checked with: one checker for all, or that of its place in a data package.

use std::borrow::Cow;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use anyhow::Context;
use dual_dfa::check::Checker;
use dual_dfa::schema::Resource;

use super::Args;
use crate::language::Named;
use crate::messages;

pub struct Checkers<'a> {
    args: &'a Args,
    named: &'a Named,
    /// Absent for a package.
    common: Option<Arc<Checker>>,
}

impl<'a> Checkers<'a> {
    pub fn new(args: &'a Args, named: &'a Named) -> anyhow::Result<Checkers<'a>> {
        let mut checkers = Checkers { args, named, common: None };
        match named.package() {
            Some(package) => package.unchecked().iter().for_each(messages::warning),
            None => {
                named.warn_of_unchecked_text(args.text.conventions(false).encoding);
                checkers.common = Some(checkers.build(None)?);
            }
        }
        Ok(checkers)
    }

    pub fn of_resource(&self, resource: &Resource) -> anyhow::Result<Arc<Checker>> {
        self.build(Some(resource))
    }

    /// In a package, a file is checked as the resource that names it, or else as the only one.
    pub fn of_file(&self, path: Option<&Path>) -> anyhow::Result<Arc<Checker>> {
        if let Some(checker) = &self.common {
            return Ok(checker.clone());
        }
        let resources = self.named.package().map_or(&[][..], |package| package.resources());
        let place = path.and_then(|path| fs::canonicalize(path).ok());
        let is_it = |path: &Path| place.is_some() && fs::canonicalize(path).ok() == place;
        let named = resources.iter().find(|it| it.paths().iter().any(|path| is_it(path)));
        let resource = named.or(resources.first().filter(|_| resources.len() == 1));
        self.build(Some(resource.context("it is no resource of the data package")?))
    }

    fn build(&self, resource: Option<&Resource>) -> anyhow::Result<Arc<Checker>> {
        let mut conventions = self.args.text.conventions(false);
        let mut named = Cow::Borrowed(self.named);
        if let Some(resource) = resource {
            conventions.encoding = conventions.encoding.or(resource.encoding());
            named = Cow::Owned(self.named.for_resource(resource)?);
        }
        let builder = named.checker(&self.args.engine, conventions).gpu(self.args.gpu);
        Ok(Arc::new(builder.build(named.criteria())?))
    }
}
