//! What LaTeX's commands mean to a grammar.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Arrow,
    /// `⇒`, which is a rule's arrow only where there is no other.
    Derives,
    Bar,
    Sign(char),
    Ellipsis,
    Prime,
    Space,
    /// So wide a space that another rule may follow.
    Gap,
    /// The end of a row.
    Break,
    OpenAngle,
    CloseAngle,
    /// Its argument is words rather than letters. In code, `|` is a terminal.
    Font {
        is_code: bool,
    },
    /// Its argument is a non-terminal in angle brackets.
    Angled,
    Ignored,
    /// Nor does its argument mean anything.
    IgnoredWithArgument,
}

const MEANINGS: &[(Meaning, &str)] = &[
    (
        Meaning::Arrow,
        "to rightarrow longrightarrow textrightarrow Coloneqq coloneqq mapsto produces bnfpo",
    ),
    (Meaning::Derives, "Rightarrow Longrightarrow implies"),
    (Meaning::Bar, "mid vert textbar alt bnfor"),
    (Meaning::Ellipsis, "ldots dots cdots"),
    (Meaning::Prime, "prime"),
    (Meaning::Space, "enspace thinspace"),
    (Meaning::Gap, "quad qquad hfill"),
    (Meaning::Break, "newline par item cr"),
    (Meaning::OpenAngle, "langle textlangle"),
    (Meaning::CloseAngle, "rangle textrangle"),
    (Meaning::Font { is_code: true }, "texttt mathtt"),
    (
        Meaning::Ignored,
        "left right big Big bigg Bigg bigm middle nonumber notag hline displaystyle frenchspacing noindent centering ensuremath mathrel mathbin rm it bf tt sf",
    ),
    (
        Meaning::IgnoredWithArgument,
        "label tag hspace vspace phantom hphantom color intertext shortintertext caption section subsection",
    ),
];

const SIGNS: &str = "varepsilon ε epsilon ε eps ε lambda λ Lambda Λ emptyset ∅ varnothing ∅ \
    alpha α beta β gamma γ delta δ mu μ pi π sigma σ tau τ phi φ omega ω Gamma Γ Delta Δ Sigma Σ \
    times × cdot · ast * star * div ÷ land ∧ wedge ∧ lor ∨ vee ∨ neg ¬ lnot ¬ cup ∪ cap ∩ circ ∘ \
    leq ≤ le ≤ geq ≥ ge ≥ neq ≠ ne ≠ lt < gt > textless < textgreater > sim ~ uparrow ↑ oplus ⊕ \
    forall ∀ exists ∃ top ⊤ bot ⊥ vdash ⊢ dashv ⊣ lbrace { rbrace } lbrack [ rbrack ] colon : \
    textbackslash \\ backslash \\ textquotesingle '";

pub(super) fn meaning(command: &str) -> Option<Meaning> {
    static BY_NAME: LazyLock<FxHashMap<&str, Meaning>> = LazyLock::new(|| {
        let listed =
            MEANINGS.iter().flat_map(|(it, names)| names.split(' ').map(|name| (name, *it)));
        let signs = SIGNS.split(' ').skip(1).step_by(2).flat_map(str::chars).map(Meaning::Sign);
        SIGNS.split(' ').step_by(2).zip(signs).chain(listed).collect()
    });
    BY_NAME.get(command).copied()
}

/// Whether the environment sets rows, in which the end of a line is only a space.
pub(super) fn has_rows(environment: &str) -> bool {
    const STEMS: [&str; 12] = [
        "align",
        "array",
        "equation",
        "gather",
        "multline",
        "split",
        "cases",
        "math",
        "matrix",
        "tabular",
        "longtable",
        "bnf",
    ];
    STEMS.iter().any(|stem| environment.contains(stem))
}
