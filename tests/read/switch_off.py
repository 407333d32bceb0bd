"""Switches off each rule of the reader in turn, and lists those that no recorded input needs.

A rule is an `if`, a `case`, or one side of an `or`. Run `python -m tests.read.switch_off`.
It takes more than ten minutes.
"""

import ast
import signal
import sys
from importlib.machinery import SourceFileLoader
from pathlib import Path

RULES = []
"""The file, the line and the text of each."""
_SECONDS = 5
_LITERALS = (ast.Constant, ast.Tuple, ast.List, ast.Dict)
_NO_RULES = ("patterns.py", "reading.py", "source.py", "asking.py")
"""What these decide is in no outcome."""


class Switch:
    """Every rule's condition goes through `holds`."""

    off = None
    fired = set()  # noqa: RUF012

    @classmethod
    def holds(cls, number, value):
        if number == cls.off:
            return False
        if value:
            cls.fired.add(number)
        return value


class _WithSwitches(ast.NodeTransformer):
    def __init__(self, path):
        self._path = path.split("notation/")[1]

    def _switched(self, condition, shown):
        RULES.append((self._path, shown.lineno, ast.unparse(shown)))
        number = ast.Constant(len(RULES) - 1)
        return ast.Call(ast.Name("_holds", ast.Load()), [number, self.visit(condition)], [])

    def visit_If(self, node):
        condition = node.test
        if "limits." in ast.unparse(condition):  # tests/cli holds the limits, with larger inputs.
            return self.generic_visit(node)
        node.test = ast.Constant(True)
        self.generic_visit(node)
        is_or = isinstance(condition, ast.BoolOp) and isinstance(condition.op, ast.Or)
        node.test = self.visit(condition) if is_or else self._switched(condition, condition)
        return node

    def visit_IfExp(self, node):
        return self.visit_If(node)

    def visit_match_case(self, node):
        guard = node.guard or ast.Constant(True)
        node.guard = None
        self.generic_visit(node)
        node.guard = self._switched(guard, node.pattern)
        return node

    def visit_BoolOp(self, node):
        if isinstance(node.op, ast.And):
            return self.generic_visit(node)
        # In `items or ()`, the last is only a default.
        has_default = isinstance(node.values[-1], _LITERALS)
        if has_default:
            return self.generic_visit(node)
        node.values = [self._switched(each, each) for each in node.values]
        return node


def add_switches():
    """It must come before the reader is imported."""
    usual = SourceFileLoader.exec_module

    def exec_module(loader, module):
        if "read/notation/" not in loader.path or loader.path.endswith(_NO_RULES):
            return usual(loader, module)
        tree = _WithSwitches(loader.path).visit(ast.parse(Path(loader.path).read_text("utf-8")))
        module._holds = Switch.holds
        return exec(compile(ast.fix_missing_locations(tree), loader.path, "exec"), vars(module))

    SourceFileLoader.exec_module = exec_module


def outcome_without(rule, record):
    from tests.read.outcomes import outcome

    for name, module in list(sys.modules.items()):
        if name.startswith("cachesim.read.notation") and not name.endswith(".names"):
            for value in vars(module).values():
                getattr(value, "cache_clear", lambda: None)()
    Switch.off = rule
    Switch.fired = set()
    signal.signal(signal.SIGALRM, lambda *_: sys.exit("too slow"))
    signal.alarm(_SECONDS)
    try:
        return outcome(record)
    except (Exception, SystemExit) as error:
        return [repr(error)]
    finally:
        signal.alarm(0)


def main():
    add_switches()
    from tests.read.outcomes import records

    inputs = {}
    for record in records():
        outcome_without(None, record)
        for rule in Switch.fired:
            inputs.setdefault(rule, []).append(record)
    for rule, (path, line, text) in enumerate(RULES):
        tried = inputs.get(rule, [])
        if all(outcome_without(rule, each) == each["outcome"] for each in tried):
            print(f"{path}:{line}: {text}")


if __name__ == "__main__":
    main()
