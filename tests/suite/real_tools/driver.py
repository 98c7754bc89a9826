"""Builds Lark's LALR parser for the grammar in each folder that is named, and runs it on the inputs.

An answer is a line such as `accepted (sum 1 + 2)`. See `Tool::run` in judge.rs for the files.
"""
import logging
import sys
from pathlib import Path

import lark


class Conflicts(logging.Handler):
    count = 0

    def emit(self, record):
        self.count += record.getMessage().startswith("Shift/Reduce conflict")


def show(tree):
    if isinstance(tree, lark.Tree):
        return "(" + " ".join([str(tree.data), *map(show, tree.children)]) + ")"
    return str(tree)


def answer(parser, text):
    try:
        return "accepted " + show(parser.parse(text))
    except lark.UnexpectedInput:
        return "rejected"
    except Exception as error:
        return f"failed with {type(error).__name__}"


lark.logger.setLevel(logging.DEBUG)
for folder in map(Path, sys.argv[1:]):
    conflicts = Conflicts()
    lark.logger.handlers = [conflicts]
    try:
        parser = lark.Lark((folder / "g.lark").read_text("utf-8"), parser="lalr")
    except Exception as error:
        (folder / "refused").write_text(f"{type(error).__name__}: {error}", "utf-8")
        continue
    (folder / "conflicts").write_text(str(conflicts.count))
    inputs = (folder / "inputs").read_text().splitlines()
    (folder / "answers").write_text("".join(answer(parser, text) + "\n" for text in inputs))
