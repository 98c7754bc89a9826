//! ANTLR's parsers, compiled and run by `Driver.java`. Values and labels are compared, but not the
//! nodes of rules, which every transformation changes.

use std::path::{Path, PathBuf};

use fastrand::Rng;

use super::grammars::{Actions, Alternative, Features, Grammar, Item, Rule, chance};
use super::judge::{Case, Tool, check};
use crate::tools::tool;

/// The choices that hold for a whole file.
struct Style {
    actions: Actions,
    /// Whether the alternatives of `expr` and `stmt` have labels such as `# AltB`.
    labels_alternatives: bool,
    /// Whether items have labels that no action needs.
    labels_items: bool,
    /// `Driver.java` reports the labels of items that begin with `l`.
    label_prefix: char,
    /// Whether `stmt` is told how deep it is.
    has_argument: bool,
    /// Whether a repeat collects its values in one of the `locals`, or with `+=`.
    uses_locals: bool,
    /// With `Actions::Few`, one tag in three is traced. This says which.
    traced: u8,
}

/// In one rule, a label must always name the same kind of item. In two rules it need not.
struct Labels(Vec<String>);

impl Labels {
    fn of(&mut self, kind: String, style: &Style) -> String {
        if !self.0.contains(&kind) {
            self.0.push(kind.clone());
        }
        let index = self.0.iter().position(|it| *it == kind).unwrap();
        format!("{}{}", style.label_prefix, char::from(b'a' + index as u8))
    }
}

fn alternative(
    rule: &Rule,
    it: &Alternative,
    labels: &mut Labels,
    style: &Style,
    rng: &mut Rng,
) -> String {
    let (has_values, tag) = (style.actions == Actions::Values, &it.tag);
    let (mut words, mut values) = (Vec::new(), Vec::new());
    words.extend(it.groups_right.then(|| "<assoc=right>".to_owned()));
    let call = |name: &str| match (name, rule.name) {
        ("stmt", "stmt") if style.has_argument => "stmt[$depth + 1]".to_owned(),
        ("stmt", _) if style.has_argument => "stmt[0]".to_owned(),
        _ => name.to_owned(),
    };
    for (place, item) in it.items.iter().enumerate() {
        let earlier = it.items[..place].iter().filter(|it| *it == item).count();
        let is_alone = it.items.iter().filter(|it| *it == item).count() == 1;
        let mut label = |kind: &str| labels.of(format!("{kind}{earlier}"), style);
        let (word, name, attribute) = match item {
            Item::Token('n') => ("NUM".to_owned(), "NUM", "text"),
            Item::Rule(name) => (call(name), *name, "v"),
            Item::Choice(tokens) => (format!("('{}' | '{}')", tokens[0], tokens[1]), "", "text"),
            Item::Token(token) => {
                words.push(format!("'{token}'"));
                continue;
            }
            Item::Repeat(name, repeat) => {
                let (label, call) = (label(&format!("{name}{repeat}")), call(name));
                let (word, value) = match repeat {
                    _ if !has_values => (format!("{call}{repeat}"), String::new()),
                    '?' => (
                        format!("{label}={call}?"),
                        format!("(${label}.ctx == null ? \"none\" : ${label}.v)"),
                    ),
                    _ if style.uses_locals => (
                        format!("({label}={call} {{$all += ${label}.v;}}){repeat}"),
                        "$all".to_owned(),
                    ),
                    _ => (
                        format!("{label}+={call}{repeat}"),
                        format!("${label}.stream().map(it -> it.v).toList()"),
                    ),
                };
                words.push(word);
                values.push(value);
                continue;
            }
            _ => {
                words.push(format!("{{trace += \" in{tag}\";}}"));
                continue;
            }
        };
        // ANTLR removes a left-recursive reference, after which only a label can name it.
        let needs_label = !is_alone || name.is_empty() || place == 0 && name == rule.name;
        if has_values && needs_label || style.labels_items && !it.forwards && chance(rng, 70) {
            let label = label(name);
            words.push(format!("{label}={word}"));
            values.push(format!("${label}.{attribute}"));
        } else {
            words.push(word);
            values.push(format!("${name}.{attribute}"));
        }
    }
    words.extend((rule.name == "top").then(|| "EOF".to_owned()));
    values.extend((rule.name == "stmt" && style.has_argument).then(|| "$depth".to_owned()));
    words.extend(match style.actions {
        Actions::Values if rule.name == "top" => Some(format!("{{trace += {};}}", values[0])),
        Actions::Values if it.forwards => Some(format!("{{$v = {};}}", values[0])),
        Actions::Values => {
            let children: String = values.iter().map(|it| format!(" + \" \" + {it}")).collect();
            Some(format!("{{$v = \"({tag}\"{children} + \")\";}}"))
        }
        Actions::Few if !it.forwards && tag.as_bytes()[0] % 3 == style.traced => {
            Some(format!("{{trace += \" {tag}\";}}"))
        }
        _ => None,
    });
    let is_labelled = style.labels_alternatives && ["expr", "stmt"].contains(&rule.name);
    words.extend(is_labelled.then(|| format!("# Alt{tag}")));
    words.join(" ")
}

fn file(grammar: &Grammar, style: &Style, rng: &mut Rng) -> String {
    let mut text = "grammar G;\n@parser::members { public String trace = \"\"; }\n".to_owned();
    for rule in &grammar.rules {
        text += rule.name;
        if rule.name == "stmt" && style.has_argument {
            text += "[int depth]";
        }
        if style.actions == Actions::Values && rule.name != "top" {
            text += " returns [String v]";
            if style.uses_locals && matches!(rule.alternatives[0].items[..], [Item::Repeat(..)]) {
                text += " locals [String all = \"\"]";
            }
        }
        let mut labels = Labels(Vec::new());
        let write = |it| alternative(rule, it, &mut labels, style, rng);
        text += &format!(
            "\n  : {}\n  ;\n",
            rule.alternatives.iter().map(write).collect::<Vec<_>>().join("\n  | ")
        );
    }
    text + "NUM : [0-9] ;\n"
}

fn case(rng: &mut Rng) -> Case {
    let grammar =
        Grammar::random(Features { repeats: true, templates: false, midrules: true }, rng);
    let indirect = chance(rng, 25).then(|| grammar.with_operators_in_own_rules(rng));
    let indirect = indirect.filter(|it| it.rules.len() > grammar.rules.len());
    let style = Style {
        actions: grammar.actions,
        labels_alternatives: chance(rng, 40),
        labels_items: rng.bool(),
        // The file that is meant has other rules, and so other labels on its items.
        label_prefix: if indirect.is_some() { 'k' } else { 'l' },
        has_argument: grammar.actions == Actions::Values && rng.bool(),
        uses_locals: rng.bool(),
        traced: rng.u8(..3),
    };
    let (direct, inputs) = (file(&grammar, &style, rng), grammar.inputs(rng));
    match indirect {
        Some(indirect) => Case { text: file(&indirect, &style, rng), inputs, meant: Some(direct) },
        None => Case { text: direct, inputs, meant: None },
    }
}

fn run(root: &Path, folders: &[PathBuf]) {
    let jar = std::env::var("CFGPIPE_ANTLR_JAR").expect("CFGPIPE_ANTLR_JAR names ANTLR's jar");
    let driver = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/suite/real_tools/Driver.java");
    // The run is too short for the optimising compiler to pay.
    let mut args = vec!["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-cp", &jar, driver];
    args.extend(folders.iter().map(|it| it.file_name().unwrap().to_str().unwrap()));
    tool("java", &args, root).ok();
}

#[test]
#[ignore = "needs a JDK and ANTLR's jar"]
fn antlr_computes_the_same_or_we_warned() {
    // A loose prefix operator needs two copies of each tighter alternative, and ANTLR allows a
    // label in only one rule. So some labels must be renamed.
    check(&Tool { file: "G.g4", seeds: 14, precedence_seeds: 80, most_warned: 10, case, run });
}
