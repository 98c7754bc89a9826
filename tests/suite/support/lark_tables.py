"""Prints what Lark's LALR(1) parser makes of each grammar in grammars.json.

For each: its numbers of rules and states, the token of each conflict, and which of the sentences
in sentences.json it accepts. The result is null if Lark cannot compile the rules, and `accepted`
is null if it refuses their table.
"""

import json

from lark import Lark
from lark.common import ParserConf
from lark.exceptions import GrammarError
from lark.parsers.lalr_analysis import LALR_Analyzer, Shift


def accepts(table, words):
    """Runs the table with a limit, since Lark's own parser can reduce for ever."""
    stack, words = [table.start_states["start"]], words + ["$END"]
    for _ in range(500):
        if words[0] not in table.states[stack[-1]]:
            return False
        action, argument = table.states[stack[-1]][words[0]]
        if action is Shift:
            stack.append(argument)
            words.pop(0)
            continue
        del stack[len(stack) - len(argument.expansion) :]
        stack.append(table.states[stack[-1]][argument.origin.name][1])
        if words == ["$END"] and stack[-1] == table.end_states["start"]:
            return True
    return False


def describe(text, sentences):
    try:
        rules = Lark(text, parser="earley", lexer="basic").rules
    except GrammarError:
        return None
    analyzer = LALR_Analyzer(ParserConf(rules, {}, ["start"]))
    try:
        analyzer.compute_lalr()
        accepted = [words for words in sentences if accepts(analyzer.parse_table, words)]
    except GrammarError:
        accepted = None
    conflicts = []
    for state in analyzer.lr0_itemsets:
        for token, reductions in state.lookaheads.items():
            priorities = [rule.options.priority or 0 for rule in reductions]
            if token in state.transitions or priorities.count(max(priorities)) > 1:
                conflicts.append(token.name.replace("$END", "$"))
    states = len(analyzer.lr0_itemsets)
    return dict(rules=len(rules), states=states, conflicts=sorted(conflicts), accepted=accepted)


sentences = json.load(open("sentences.json"))
print(json.dumps([describe(text, sentences) for text in json.load(open("grammars.json"))]))
