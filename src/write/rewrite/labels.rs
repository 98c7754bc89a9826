//! ANTLR's `# Labels`. In a rule, every alternative has one or none has, and no other rule has the
//! same, or is named so.

use rustc_hash::FxHashMap;

use crate::ast::File;
use crate::source::Span;

pub(super) struct Labels {
    /// In lower case, with the rule that has it; none, for the name of a rule.
    owners: FxHashMap<String, Option<String>>,
    /// Each with its new name.
    pub renamed: Vec<(String, String)>,
}

impl Labels {
    pub(super) fn of(file: &File, is_touched: impl Fn(Span) -> bool) -> Self {
        let mut owners = FxHashMap::default();
        for rule in file.with_imports().flat_map(|file| &file.rules) {
            owners.insert(rule.name.as_str().to_lowercase(), None);
            let labels = rule
                .alternatives
                .iter()
                .filter_map(|it| it.label())
                .filter(|_| !is_touched(rule.span));
            owners
                .extend(labels.map(|it| (it.to_lowercase(), Some(rule.name.as_str().to_owned()))));
        }
        Labels { owners, renamed: Vec::new() }
    }

    /// The label itself, if the rule may have it.
    pub(super) fn reuse(&mut self, label: &str, rule: &str) -> String {
        let name = self.reserve(label, |owner| owner == Some(rule), rule);
        if name != label && !self.renamed.iter().any(|it| it.1 == name) {
            self.renamed.push((label.to_owned(), name.clone()));
        }
        name
    }

    /// One that nothing has yet, after the name of a rule.
    pub(super) fn invent(&mut self, source_rule: &str, rule: &str) -> String {
        let words = source_rule.split('_').flat_map(|word| {
            word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1))
        });
        self.reserve(&format!("{}Alt", words.collect::<String>()), |_| false, rule)
    }

    fn reserve(
        &mut self,
        wanted: &str,
        may_share: impl Fn(Option<&str>) -> bool,
        rule: &str,
    ) -> String {
        let mut names =
            (1..).map(
                |number| if number == 1 { wanted.to_owned() } else { format!("{wanted}{number}") },
            );
        let is_free = |name: &String| {
            self.owners.get(&name.to_lowercase()).is_none_or(|it| may_share(it.as_deref()))
        };
        let name = names.find(is_free).unwrap_or_default();
        self.owners.insert(name.to_lowercase(), Some(rule.to_owned()));
        name
    }
}
