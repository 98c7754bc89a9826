//! Random grammars of small programming languages, in no particular notation, and their sentences.
//!
//! A token is one character, so `i(1)x=2+3;` is an `if` with an assignment. In a rule, `n` stands
//! for any digit.

use fastrand::Rng;

#[derive(Clone, PartialEq)]
pub enum Item {
    Token(char),
    Rule(&'static str),
    /// One of these tokens.
    Choice(Vec<char>),
    /// A rule with `*`, `+` or `?`.
    Repeat(&'static str, char),
    /// A rule once or more, with commas between. The tool must have templates.
    Separated(&'static str),
    /// A rule in round brackets. The tool must have templates.
    Bracketed(&'static str),
    /// An action in the middle of an alternative.
    Midrule,
}

#[derive(Clone, Default)]
pub struct Alternative {
    pub items: Vec<Item>,
    /// Tells its action from all others: `A`, `B`, and so on.
    pub tag: String,
    /// Its value is that of its only item.
    pub forwards: bool,
    /// The token whose precedence it takes.
    pub prec: Option<char>,
    pub groups_right: bool,
}

#[derive(Clone)]
pub struct Rule {
    pub name: &'static str,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Actions {
    /// Every alternative has a value, which shows its tag and the values of its items.
    Values,
    /// Some alternatives add their tag to a trace.
    Few,
    None,
}

/// What a tool's notation has.
#[derive(Clone, Copy)]
pub struct Features {
    pub repeats: bool,
    pub templates: bool,
    pub midrules: bool,
}

#[derive(Clone)]
pub struct Grammar {
    /// The first is `top`, with one alternative of one item. Tighter operators come first.
    pub rules: Vec<Rule>,
    /// `left`, `right` or `nonassoc`, with its tokens. The loosest level is first.
    pub levels: Vec<(&'static str, Vec<char>)>,
    /// Whether there is a dangling `else` that no precedence settles.
    pub has_open_else: bool,
    pub actions: Actions,
}

/// `U` and `T` occur only after `%prec`.
const TOKEN_NAMES: &str = "nNUM xID iIF lELSE vVAR +PLUS -MINUS *STAR /SLASH ^HAT &AMP <LESS \
    >MORE ~TILDE !BANG ?QUERY :COLON =EQUAL ,COMMA ;SEMI .DOT (LPAR )RPAR [LSQB ]RSQB {LBRACE \
    }RBRACE UUMINUS TTHEN";

const OPERATOR_RULES: [&str; 4] = ["first", "second", "third", "fourth"];

pub fn token_name(token: char) -> &'static str {
    TOKEN_NAMES.split(' ').find_map(|it| it.strip_prefix(token)).unwrap()
}

/// True in so many cases of a hundred.
pub fn chance(rng: &mut Rng, percent: u8) -> bool {
    rng.u8(..100) < percent
}

/// `@` is a mid-rule action, any other single character a token, and a longer word a rule.
fn alternative(words: &'static str) -> Alternative {
    let item = |word: &'static str| match word.as_bytes() {
        b"@" => Item::Midrule,
        &[token] => Item::Token(token.into()),
        [name @ .., repeat @ (b'*' | b'+' | b'?')] => {
            Item::Repeat(&word[..name.len()], char::from(*repeat))
        }
        _ => Item::Rule(word),
    };
    of_items(words.split_whitespace().map(item).collect())
}

fn of_items(items: Vec<Item>) -> Alternative {
    Alternative { items, ..Alternative::default() }
}

fn forward(rule: &'static str) -> Alternative {
    Alternative { forwards: true, ..of_items(vec![Item::Rule(rule)]) }
}

impl Grammar {
    pub fn random(features: Features, rng: &mut Rng) -> Self {
        let actions = match rng.u8(..10) {
            0..=5 => Actions::Values,
            6 | 7 => Actions::Few,
            _ => Actions::None,
        };
        let mut grammar = Grammar { rules: vec![], levels: vec![], has_open_else: false, actions };
        let has_statements = chance(rng, 45);
        grammar.add("top", vec![alternative(if has_statements { "stmts" } else { "expr" })]);
        if has_statements {
            grammar.add_statements(features, rng);
        }
        let atoms = grammar.add_atoms(features, rng);
        let levels = rng.usize(1..=if has_statements { 2 } else { 3 });
        if chance(rng, 80) {
            grammar.add_ambiguous_operators(levels, atoms, features, rng);
        } else {
            grammar.add_layers(levels, atoms, features, rng);
        }
        if chance(rng, 35) {
            grammar.add("unused", vec![alternative("n : n"), alternative(": expr")]);
        }
        let alternatives = grammar.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
        for (alternative, count) in alternatives.zip(0u8..) {
            alternative.tag = char::from(b'A' + count % 26).to_string();
            alternative.tag += &"x".repeat(usize::from(count / 26));
            if !features.midrules || actions == Actions::None {
                alternative.items.retain(|item| *item != Item::Midrule);
            }
        }
        grammar
    }

    fn add(&mut self, name: &'static str, alternatives: Vec<Alternative>) {
        self.rules.push(Rule { name, alternatives });
    }

    fn add_statements(&mut self, features: Features, rng: &mut Rng) {
        let list: &[&str] = match rng.u8(..if features.repeats { 6 } else { 3 }) {
            0 => &["", "stmts stmt"],
            1 => &["stmt", "stmts stmt"],
            2 => &["", "stmt stmts"],
            3 => &["stmt+"],
            _ => &["stmt*"],
        };
        self.add("stmts", list.iter().map(|it| alternative(it)).collect());
        let mut statements = vec![alternative("expr ;")];
        if chance(rng, 70) {
            let mut short = alternative("i ( expr ) stmt");
            self.has_open_else = rng.bool();
            if !self.has_open_else {
                short.prec = Some('T');
                self.levels.extend([("nonassoc", vec!['T']), ("nonassoc", vec!['l'])]);
            }
            let long = ["i ( expr ) stmt l stmt", "i ( expr ) stmt l @ stmt"];
            statements.extend([alternative(long[usize::from(chance(rng, 25))]), short]);
        }
        if rng.bool() {
            statements.push(alternative(rng.choice(["{ stmts }", "{ @ stmts }"]).unwrap()));
        }
        let declarations: &[&str] = match rng.u8(..5) {
            0 => &["v x ;", "v x = expr ;"],
            1 => &["v n ;", "v n = @ expr ;"],
            2 => &["v x init ;"],
            _ => &[],
        };
        statements.extend(declarations.iter().map(|it| alternative(it)));
        self.add("stmt", statements);
        if declarations.len() == 1 {
            self.add("init", vec![alternative(""), alternative("= expr")]);
        }
    }

    /// Returns the operands, and adds the rules that they use.
    fn add_atoms(&mut self, features: Features, rng: &mut Rng) -> Vec<Alternative> {
        let mut atoms = vec![alternative("n")];
        match rng.u8(..5) {
            0 if features.templates => atoms.push(of_items(vec![Item::Bracketed("expr")])),
            0..=2 => atoms.push(alternative("( expr )")),
            3 => atoms.push(alternative("( @ expr )")),
            _ => {}
        }
        if chance(rng, 40) {
            atoms.push(alternative("x"));
            match rng.u8(..if features.repeats { 4 } else { 2 }) {
                0 => atoms.extend([alternative("x ( )"), alternative("x ( args )")]),
                1 => {
                    atoms.push(alternative("x ( maybe )"));
                    self.add("maybe", vec![alternative(""), forward("args")]);
                }
                _ => atoms.push(alternative("x ( args? )")),
            }
            let list = match rng.u8(..if features.templates { 4 } else { 2 }) {
                0 => vec![alternative("expr"), alternative("args , expr")],
                1 => vec![forward("expr"), alternative("expr , args")],
                _ => vec![of_items(vec![Item::Separated("expr")])],
            };
            self.add("args", list);
        }
        if chance(rng, 35) {
            self.add("atom", atoms);
            return vec![forward("atom")];
        }
        atoms
    }

    /// The alternatives `left operator right` of one level, and its tokens.
    fn infix(
        &mut self,
        level: usize,
        [left, right]: [&'static str; 2],
        features: Features,
        rng: &mut Rng,
    ) -> (Vec<Alternative>, Vec<char>) {
        let (name, pair) =
            [("addop", ['+', '-']), ("mulop", ['*', '/']), ("powop", ['^', '&'])][level];
        let tokens = pair[..rng.usize(1..=2)].to_vec();
        let between = |operator| of_items(vec![Item::Rule(left), operator, Item::Rule(right)]);
        let alternatives = match rng.u8(..4) {
            0 if tokens.len() == 2 => {
                self.add(name, pair.map(|it| of_items(vec![Item::Token(it)])).to_vec());
                vec![Alternative { prec: Some(pair[0]), ..between(Item::Rule(name)) }]
            }
            1 if tokens.len() == 2 && features.repeats => {
                vec![between(Item::Choice(tokens.clone()))]
            }
            _ => tokens.iter().map(|&it| between(Item::Token(it))).collect(),
        };
        (alternatives, tokens)
    }

    /// One rule for all operators, which leaves their grouping to precedence.
    fn add_ambiguous_operators(
        &mut self,
        count: usize,
        atoms: Vec<Alternative>,
        features: Features,
        rng: &mut Rng,
    ) {
        let mut levels = Vec::new();
        if chance(rng, 15) {
            levels.push(("right", vec!['?', ':'], vec![alternative("expr ? expr : expr")]));
        }
        for level in 0..count {
            let (alternatives, tokens) = self.infix(level, ["expr"; 2], features, rng);
            let side = rng.choice(["left", "left", "left", "left", "right", "right", "nonassoc"]);
            levels.push((side.unwrap(), tokens, alternatives));
        }
        for (side, _, alternatives) in &mut levels {
            alternatives.iter_mut().for_each(|it| it.groups_right = *side == "right");
        }
        let prefix = match rng.u8(..4) {
            0 => Some(('U', Alternative { prec: Some('U'), ..alternative("- expr") })),
            1 => Some(('~', alternative("~ expr"))),
            _ => None,
        };
        let postfix = match rng.u8(..7) {
            0 => Some(('!', alternative("expr !"))),
            1 => Some(('[', alternative("expr [ expr ]"))),
            2 => Some(('.', alternative("expr . n"))),
            _ => None,
        };
        for (token, alternative) in prefix.into_iter().chain(postfix) {
            // Most of these bind tightest, but `not` and `IS NULL` do not.
            let place = if chance(rng, 30) { rng.usize(..levels.len()) } else { levels.len() };
            levels.insert(place, ("nonassoc", vec![token], vec![alternative]));
        }
        let operators = levels.iter().rev().flat_map(|level| level.2.clone());
        self.add("expr", operators.chain(atoms).collect());
        self.levels.extend(levels.into_iter().map(|(side, tokens, _)| (side, tokens)));
    }

    /// A rule for each level, as in a textbook.
    fn add_layers(
        &mut self,
        count: usize,
        atoms: Vec<Alternative>,
        features: Features,
        rng: &mut Rng,
    ) {
        let names = ["expr", "term", "power", "unary"];
        for level in 0..count {
            let (own, next) = (names[level], names[level + 1]);
            let operands = if chance(rng, 70) { [own, next] } else { [next, own] };
            let (mut alternatives, _) = self.infix(level, operands, features, rng);
            alternatives.iter_mut().for_each(|it| it.prec = None);
            alternatives.push(forward(next));
            self.add(own, alternatives);
        }
        let prefix = rng.bool().then(|| of_items(vec![Item::Token('~'), Item::Rule(names[count])]));
        self.add(names[count], prefix.into_iter().chain(atoms).collect());
    }

    /// The same language, with some operators of `expr` in rules of their own, as in
    /// `expr: sum; sum: expr + expr`. The alternative that is left behind keeps the tag.
    pub fn with_operators_in_own_rules(&self, rng: &mut Rng) -> Self {
        let (mut grammar, mut moved) = (self.clone(), Vec::new());
        let mut names = OPERATOR_RULES.into_iter();
        let expr = grammar.rules.iter_mut().find(|rule| rule.name == "expr").unwrap();
        // A postfix form that is named after all other operators counts as an atom, and binds
        // tightest. So those stay where they are.
        let is_open_right = |it: &Alternative| it.items.last() == Some(&Item::Rule("expr"));
        let movable =
            expr.alternatives.iter().rposition(is_open_right).map_or(usize::MAX, |last| last + 1);
        for alternative in expr.alternatives.iter_mut().take(movable) {
            let ends = [alternative.items.first(), alternative.items.last()];
            if ends.contains(&Some(&Item::Rule("expr")))
                && chance(rng, 70)
                && let Some(name) = names.next()
            {
                let reference = Alternative { tag: alternative.tag.clone(), ..forward(name) };
                let alternatives = vec![std::mem::replace(alternative, reference)];
                moved.push(Rule { name, alternatives });
            }
        }
        grammar.rules.extend(moved);
        grammar
    }

    pub fn items(&self) -> impl Iterator<Item = &Item> {
        self.rules.iter().flat_map(|rule| &rule.alternatives).flat_map(|it| &it.items)
    }

    /// The tokens that the rules use.
    pub fn tokens(&self) -> Vec<char> {
        let of_item = |item: &Item| match item {
            Item::Token(token) => vec![*token],
            Item::Choice(tokens) => tokens.clone(),
            Item::Separated(_) => vec![','],
            Item::Bracketed(_) => vec!['(', ')'],
            _ => vec![],
        };
        let mut tokens: Vec<char> = self.items().flat_map(of_item).collect();
        tokens.sort_unstable();
        tokens.dedup();
        tokens
    }

    /// Random sentences and some near misses, the shortest first.
    pub fn inputs(&self, rng: &mut Rng) -> Vec<String> {
        let (tokens, mut inputs) = (self.tokens(), Vec::new());
        for index in 0..80 {
            let mut sentence = Vec::new();
            self.derive("top", &mut rng.i32(2..30), &mut sentence, rng);
            if index % 4 == 0 && !sentence.is_empty() {
                let place = rng.usize(..sentence.len());
                match rng.u8(..3) {
                    0 => _ = sentence.remove(place),
                    1 => sentence.insert(place, *rng.choice(&tokens).unwrap()),
                    _ => sentence[place] = *rng.choice(&tokens).unwrap(),
                }
            }
            // Numbering the operands shows if two change places.
            let mut digits = ('1'..='9').cycle();
            let spell = |token| if token == 'n' { digits.next().unwrap() } else { token };
            inputs.push(sentence.into_iter().map(spell).collect::<String>());
        }
        inputs.sort_by_key(|it| (it.len(), it.clone()));
        inputs.dedup();
        inputs
    }

    /// Once the fuel is spent, it takes the shortest alternatives, none of which is recursive.
    fn derive(&self, name: &str, fuel: &mut i32, sentence: &mut Vec<char>, rng: &mut Rng) {
        let alternatives = &self.rules.iter().find(|it| it.name == name).unwrap().alternatives;
        *fuel -= 1;
        let alternative = if *fuel < 0 {
            let cost = |it: &&Alternative| {
                let is_operator = |item: &Item| match item {
                    Item::Rule(name) => OPERATOR_RULES.contains(name),
                    item => matches!(item, Item::Bracketed(_)),
                };
                (it.items.iter().any(is_operator), it.items.len())
            };
            alternatives.iter().min_by_key(cost).unwrap()
        } else {
            rng.choice(alternatives).unwrap()
        };
        for item in &alternative.items {
            match item {
                Item::Token(token) => sentence.push(*token),
                Item::Choice(tokens) => sentence.push(*rng.choice(tokens).unwrap()),
                Item::Rule(name) => self.derive(name, fuel, sentence, rng),
                Item::Repeat(name, repeat) => {
                    let most = if *repeat == '?' || *fuel < 0 { 1 } else { 3 };
                    for _ in 0..rng.u8(u8::from(*repeat == '+')..=most) {
                        self.derive(name, fuel, sentence, rng);
                    }
                }
                Item::Separated(name) => {
                    for index in 0..rng.u8(1..=3) {
                        sentence.extend((index > 0).then_some(','));
                        self.derive(name, fuel, sentence, rng);
                    }
                }
                Item::Bracketed(name) => {
                    sentence.push('(');
                    self.derive(name, fuel, sentence, rng);
                    sentence.push(')');
                }
                Item::Midrule => {}
            }
        }
    }
}
