//! A pass of one's own, between ours: it puts the shorter alternatives of each non-terminal first.
//! The pipeline prints its result, and verifies that the language stays.
//!
//!     cargo run --example own_pass

use cfgpipe::transform::Editor;
use cfgpipe::{Format, Pass, Pipeline, ReadOptions, Source};

fn main() -> miette::Result<()> {
    let shortest_first = Pass::transformation("shortest-first", |grammar, context| {
        let mut editor = Editor::new(grammar, &context.options());
        for lhs in grammar.nonterminals() {
            let mut right_sides: Vec<_> = editor.rules(lhs).map(<[_]>::to_vec).collect();
            right_sides.sort_by_key(Vec::len);
            editor.set_rules(lhs, right_sides)?;
        }
        Ok(editor.finish())
    });

    let source = Source::new("list.txt", "List -> List , item | item");
    let document = cfgpipe::read(source, &ReadOptions::default())?;
    let outcome = Pipeline::new(["unrecurse".parse()?, shortest_first]).verify(true).run(&document);
    outcome.check()?;
    print!("{}", outcome.render(Format::Text));
    Ok(())
}
