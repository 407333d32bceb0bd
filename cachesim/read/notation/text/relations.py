"""Reads a condition or an equation in running text, with the words that lead to it.

scan.py says where each item ends, and the grammar takes all of it or none.
"""

import re
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from cachesim.read.notation.formula.definitions import head_of
from cachesim.read.notation.formula.grammar import parse_items, parse_one
from cachesim.read.notation.formula.joints import joint_at
from cachesim.read.notation.formula.lists import (
    MEASURED,
    Listed,
    binder,
    check_and_beside_or,
    first_condition,
    is_condition,
    relations,
    without_parentheses,
)
from cachesim.read.notation.formula.nodes import (
    Cases,
    Chain,
    Collection,
    Joint,
    Letter,
    Mark,
    Node,
    Written,
    free_letters,
    is_applied,
    is_letter,
    pattern_letters,
)
from cachesim.read.notation.formula.scan import Scanner, Symbol, cases_begin, past_layout
from cachesim.read.notation.formula.spell import spelt
from cachesim.read.notation.latex.macros import BLOCK, GAP, OPEN_END, SET_CLOSE, SET_OPEN
from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.problems import UnreadableError
from cachesim.read.notation.text.symbols import Context
from cachesim.read.notation.text.terms import EVERY_FILE
from cachesim.read.notation.text.tokens import Relation, Unreadable

GUARDS: frozenset[Joint] = frozenset(["for", "if", "all", "some", "none"])
"""After these, even a relation on M or K is a condition."""
_MOST_IN_A_LIST = 40
_RELATION_AHEAD = re.compile(
    r"[^\n\f=∈∉∋⊆⊇⊊⊋⊈≠≡≢<≤>≥]{0,200}+(?:[=∈∉∋⊆⊇⊊⊋⊈≠≡≢<≤≥]|(?<!-)>)"
    rf"|[^\n]{{1,40}}?(?:(?: in|subset\w*|\bof)[ {GAP}]+[\[{{{SET_OPEN}A-Zb\\]|of size)"
)
_FOR_ALL = re.compile(
    rf"(?i:∀|(?:for|all|every|each|any)(?![a-z]))(?![ {GAP}]++(?:the )?(?:demand|request))"
)
"""After it, a letter alone is a condition."""
_CACHE_SIZE = re.compile(r"\| ?(?=Z_)")
_CASES_END = re.compile(rf"[\s,;.&{GAP}]*+(?:{OPEN_END}|[}}{SET_CLOSE}](?!,? *[:|]))?")
_TO_NEXT_CASE = re.compile(rf"[ {GAP}]*+\.")


class _Item(NamedTuple):
    joints: frozenset[Joint]
    symbols: list[Symbol]
    start: int
    """Where its first joint is."""

    @property
    def stop(self) -> int:
        return self.symbols[-1].stop


class RelationReader:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._text = context.text
        self._plain = context.text.plain
        self._variables = context.variables - context.parameters

    def read(self, start: int, left: Symbol | None = None) -> Relation | Unreadable | None:
        """`left` is a left side that ends at `start` and has been read already."""
        if not (left or _RELATION_AHEAD.match(self._plain, start) or self._is_for_all(start)):
            return None
        item = self._item(start, left=left)
        if item is None:
            return None
        try:
            return self._with_cases(item) or self._relation(item)
        except UnreadableError as error:
            is_parenthesised = error.place == item.symbols[0].place and error.sentence.endswith(
                "parentheses."
            )
            if not (_has_relation(item.symbols) or is_parenthesised):
                return None
            place = Place(self._text, item.start)
            written = self._plain[item.start : item.stop]
            return Unreadable(
                "unreadable", written, place, error.place, error.sentence, item.symbols
            )

    def value(self, start: int) -> list[Symbol]:
        """The symbols of the item that begins right here."""
        return self._scan(Scanner(self._text, start), is_case=False)

    def values(self, start: int) -> int:
        """The end of a list of values, such as k, k+1, ..., k+L-1."""
        stop = start
        while item := self._item(stop):
            if item.joints - {",", "and"} or _has_relation(item.symbols):
                break
            if stop > start and not item.joints:
                break
            stop = item.stop
        return stop

    def _is_for_all(self, start: int) -> bool:
        return bool(_FOR_ALL.match(self._plain, start))

    def _scan(self, scanner: Scanner, is_case: bool) -> list[Symbol]:
        context = self._context
        return scanner.item(context.variables, context.has_lettered_files, is_case)

    def _joints(self, position: int) -> tuple[frozenset[Joint], int]:
        """What leads to an item, and where that ends. It does not go on past a paragraph."""
        joints: set[Joint] = set()
        while True:
            start = past_layout(self._text, position)
            gap = range(position, start)
            if any(self._plain[at] == BLOCK and at not in self._text.edges for at in gap):
                return frozenset(), len(self._plain)
            if not (joint := joint_at(self._plain, start)):
                return frozenset(joints), start
            joints.update(joint[0])
            position = joint[1]

    def _item(self, start: int, is_case: bool = False, left: Symbol | None = None) -> _Item | None:
        joints, begin = (frozenset[Joint](), start) if left else self._joints(start)
        scanner = Scanner(self._text, begin)
        scanner.take([left] if left else [])
        symbols = self._scan(scanner, is_case)
        return _Item(joints, symbols, left.place.start if left else start) if symbols else None

    def _listed(self, item: _Item) -> list[Listed]:
        """An item is several in k = 1..K."""
        symbols = item.symbols
        first, *rest = parse_items(symbols, symbols[0].place)
        if is_applied(first.node, "and") and not rest and symbols[0].meaning == "(":
            inner = parse_items(symbols[1:-1], symbols[0].place)
            if len(inner) == 1:  # It may be a claim, as in "one message is sent (R = 1)".
                return [inner[0]._replace(joints=inner[0].joints | item.joints)]
            if any(
                isinstance(each.node, Chain) and self._is_claim(each.node, each.joints)
                for each in inner
            ):
                raise UnreadableError(first.node.place, "write these claims without parentheses.")
        return [first._replace(joints=item.joints), *rest]

    def _relation(self, first: _Item, is_case: bool = False) -> Relation | None:
        """One condition. The items after the first may be part of it, as in i, j ∈ [K]."""
        listed = self._listed(first)
        stops = [first.stop] * len(listed)
        own = len(listed)
        may_lead = pattern_letters(listed[0].node) or head_of(listed[0].node)
        if not (may_lead or is_condition(listed[0].node) or self._is_size(first.stop)):
            return None
        while len(listed) < _MOST_IN_A_LIST and sum(is_condition(each.node) for each in listed) < 2:
            more = self._following(stops[-1], is_case)
            if not more:
                break
            listed += more[0]
            stops += [more[1]] * len(more[0])
        condition, count = first_condition(listed)
        if condition is None or not self._is_about_variables(condition):
            return None
        if count < own:
            raise UnreadableError(listed[count].node.place, "these dots are not understood.")
        chain = listed[0].node if count == 1 and isinstance(listed[0].node, Chain) else None
        return self._token(first.start, stops[count - 1], without_parentheses(condition), chain)

    def _is_size(self, position: int) -> bool:
        return "sized" in self._joints(position)[0]

    def _following(self, position: int, is_case: bool) -> tuple[list[Listed], int] | None:
        item = self._item(position, is_case)
        if item is None or not item.joints:
            return None
        begin = item.symbols[0].place.start
        is_in_next_row = bool(self._text.edges_in(position, begin) & {"row", "end"})
        is_late_colon = item.joints == {":"} and begin > position + 1
        with suppress(UnreadableError):
            return None if is_in_next_row or is_late_colon else (self._listed(item), item.stop)
        return None

    def _is_about_variables(self, condition: Written) -> bool:
        """In "all K users", K gets no range."""
        names = pattern_letters(condition.parts[0]) if len(condition.parts) == 1 else []
        return all(name in self._variables or EVERY_FILE.fullmatch(name) for name in names)

    def _token(
        self, start: int, stop: int, conditions: list[Written], chain: Chain | None
    ) -> Relation:
        written = self._plain[start:stop]
        relation = Relation("condition", written, Place(self._text, start), conditions, chain)
        if chain is not None:
            # "If E = N" and "for t = 1" say when something holds.
            is_case = "for" in relation.joints and {*free_letters(chain.sides[-1])} <= {"K"}
            relation.defines = self._defines(chain) and not (is_case or "if" in relation.joints)
            if relation.defines or self._is_claim(chain, relation.joints):
                relation.kind = "equation"
        return relation

    def _head(self, chain: Chain) -> str:
        """The letter on the left of an equation, unless it is a variable."""
        head = head_of(chain.sides[0]) if chain.signs[0] == "=" else None
        name = head[0].name if head else ""
        return "" if name == "d" or name.rstrip("'") in self._variables else name

    def _defines(self, chain: Chain) -> bool:
        has_value = spelt(chain.sides[0]) in (*self._context.parameters, "K", "N")
        return self._head(chain) not in ("", *MEASURED) and not has_value

    def _is_claim(self, chain: Chain, joints: frozenset[Joint]) -> bool:
        is_case = {*free_letters(chain.sides[1])} <= {"K"} and spelt(chain.sides[0]).islower()
        if joints & GUARDS or ("assume" in joints and (chain.signs[0] != "=" or is_case)):
            return False
        letters = {name.rstrip("'") for name in free_letters(chain)}
        measured = letters & {*MEASURED} - self._variables
        is_constant = letters.isdisjoint({*self._variables, "d"})
        head = self._head(chain)
        bar = _CACHE_SIZE.match(self._plain, chain.place.start)
        is_cache_size = bar and self._text.font(bar.end()) != "blackboard"
        if "R" in measured or head in MEASURED or (head and is_constant) or is_cache_size:
            return True
        counts_users = any(is_letter(side, "K") for side in chain.sides) and {*chain.signs} == {"="}
        is_pair = isinstance(chain.sides[0], Collection) and chain.signs[0] == "="
        return is_constant and bool(measured or counts_users or is_pair)

    def _with_cases(self, first: _Item) -> Relation | None:
        """An equation whose right side has cases, each a value and then when it holds."""
        symbols = first.symbols
        signs = [at for at, symbol in enumerate(symbols) if symbol.kind == "relation"]
        if not signs:
            return None
        sign = symbols[signs[-1]]
        begin = cases_begin(self._text, sign.stop) if sign is symbols[-1] else None
        is_enclosed = begin is not None
        if not is_enclosed and (sign.meaning != "=" or not _is_outermost(symbols, signs[0])):
            return None
        cases, stop = self._cases(begin or sign.stop, is_enclosed)
        if not is_enclosed and len(cases) < 2:
            return None
        if is_enclosed:
            end = _CASES_END.match(self._plain, stop)
            closing = end.end() if end else stop
            is_closed = "end" in self._text.edges_in(stop, closing) or self._plain[stop:closing][
                -1:
            ] in (OPEN_END, "}", SET_CLOSE)
            if not cases or not is_closed:
                sentence = "this case is not understood. Write a value, &, and its conditions."
                raise UnreadableError(Place(self._text, closing), sentence)
            stop = self._end_of_cases(stop, closing)
        stand_in = Symbol("number", "0", sign.place, sign.stop)
        chain = parse_one([*symbols[: signs[-1] + 1], stand_in], sign.place)
        if not isinstance(chain, Chain):
            return None
        chain = replace(chain, sides=(*chain.sides[:-1], Cases(cases[0].place, tuple(cases))))
        written = Written(chain.place, first.joints - GUARDS, tuple(relations(chain)))
        return self._token(first.start, stop, [written], chain)

    def _end_of_cases(self, stop: int, closing: int) -> int:
        """A full stop in the last case ends the sentence only if nothing else follows."""
        if self._plain[closing - 1] in (OPEN_END, "}", SET_CLOSE):
            return closing
        ends = [at for at in range(stop, closing) if self._text.edges.get(at) == "end"]
        has_stop = "." in self._plain[stop : ends[0]] and not self._item(closing, is_case=True)
        return stop if has_stop else ends[0] + 1

    def _cases(self, position: int, is_enclosed: bool) -> tuple[list[Node], int]:
        cases: list[Node] = []
        stop = position
        while (item := self._item(position, is_case=True)) and item.joints <= {",", "and"}:
            if _has_relation(item.symbols) or self._is_past_cases(position, item, cases):
                break
            try:
                value = parse_one(item.symbols, item.symbols[0].place)
            except UnreadableError:
                if is_enclosed:
                    raise
                break
            if otherwise := self._otherwise(item.stop):
                return [*cases, binder(value.place, "case", value, [])], otherwise
            is_bare = not is_enclosed and not isinstance(value, Mark)
            conditions, end = self._case_conditions(item.stop, is_enclosed, needs_word=is_bare)
            if not conditions:
                break
            cases.append(binder(value.place, "case", value, conditions))
            stop = end
            full_stop = _TO_NEXT_CASE.match(self._plain, end) if is_enclosed else None
            position = full_stop.end() if full_stop else end
        return cases, stop

    def _is_past_cases(self, position: int, item: _Item, cases: list[Node]) -> bool:
        return bool(cases) and "end" in self._text.edges_in(position, item.symbols[0].place.start)

    def _otherwise(self, position: int) -> int | None:
        """The end of the word "otherwise", if that comes next."""
        while joint := joint_at(self._plain, past_layout(self._text, position)):
            position = joint[1]
            if joint[0] != (",",):
                return position if joint[0] == ("otherwise",) else None
        return None

    def _case_conditions(
        self, position: int, is_enclosed: bool, needs_word: bool
    ) -> tuple[list[Node], int]:
        conditions: list[Node] = []
        while item := self._item(position, is_case=True):
            if "end" in self._text.edges_in(position, item.symbols[0].place.start):
                break
            if needs_word and not conditions and not item.joints & GUARDS:
                break
            relation = self._relation(item, is_case=True)
            if relation is None or (conditions and not is_enclosed and relation.kind == "equation"):
                break
            conditions += relation.conditions
            position = relation.stop
        check_and_beside_or(conditions)
        return conditions, position


def _is_outermost(symbols: list[Symbol], index: int) -> bool:
    kinds = [symbol.kind for symbol in symbols[:index]]
    return kinds.count("open") == kinds.count("close")


def _has_relation(symbols: list[Symbol]) -> bool:
    """Whether there is a relation outside all brackets."""
    depth = 0
    for symbol in symbols:
        depth += (symbol.kind == "open") - (symbol.kind == "close")
        if symbol.kind == "relation" and depth <= 0:
            return True
    return False


def is_parameter_equation(relation: Relation) -> bool:
    """Such as t = 1, which is a condition if it follows a formula."""
    if relation.chain is None or not isinstance(relation.chain.sides[0], Letter):
        return False
    letters = free_letters(relation.chain).keys()
    return relation.chain.sides[0].name not in "KN" and not letters & {*MEASURED}
