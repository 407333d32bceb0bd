"""Cuts an unwrapped text into lines of names, terms, signs, relations and words."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import cast

from cachesim.read.notation.cells import RULE
from cachesim.read.notation.formula.letters import ALPHA, letter_at
from cachesim.read.notation.formula.scan import EQUATION_NUMBER, Symbol, past_layout, scan_all
from cachesim.read.notation.latex.macros import (
    BLOCK,
    GAP,
    GROUP,
    HEADING,
    OPEN_END,
    SET_CLOSE,
    SET_OPEN,
    SPAN,
)
from cachesim.read.notation.latex.place import Place
from cachesim.read.notation.text.names import POINT, SUBJECT_WITH_RANGE, Name, read_phrase
from cachesim.read.notation.text.relations import RelationReader
from cachesim.read.notation.text.symbols import TERM_FOLLOWS, Context, read_symbols
from cachesim.read.notation.text.terms import read_term
from cachesim.read.notation.text.tokens import (
    Coefficient,
    Kind,
    Limits,
    Line,
    Named,
    Relation,
    Spelt,
    Token,
    Unreadable,
    Word,
    name_of,
)

_S = rf"[ {GAP}]*+"
_OPEN = "([{⟨" + SET_OPEN
_DEBRIS = "•▶►▷▸‣◦●○■□▪♦◆◇♢⋄◊∎✓➢➤\uf0a7\uf0b7"
"""Bullets and end marks."""
_BLANKS = f" {GAP}`{_DEBRIS}"
_BLANK = re.compile(f"[{_BLANKS}]*+")
_DRAWN = re.compile(
    rf"(?:{RULE}(?=[\n{BLOCK}]|\Z)|[*·](?= )|-(?= +(?:[ZX]|[A-Za-z]{{3}}|[FKMNRt][ (/=≤≥]))){_S}"
)
_COMMONEST: dict[str, Kind] = {",": "comma", "+": "plus", "\n": "end"}
_SIGNS_ALONE = f";.\t&){BLOCK}{OPEN_END}{SET_CLOSE}"
"""No name, relation or term begins with one of these."""
_SIMPLE = re.compile(
    rf"(?P<end>[\n{BLOCK}])"
    r"|(?P<pointer>→|-+>|=>)"
    r"|(?P<plus>[⊕+^⊗]|(?i:xor)\b)"
    r"|(?P<minus>-)"
    rf"|(?P<cell>[&\t{SPAN}]|\|++)"
    r"|(?P<dots>\.{2,}+)"
    r"|(?P<comma>[,;∪]|and\b)"
    r"|(?P<stop>\.(?!\w)|(?<=[a-z]{3})[!?](?=\s))"
    r"|(?P<nothing>∅|(?i:nothing|none|empty)\b)"
    rf"|(?P<blank>\*\*|{EQUATION_NUMBER.pattern})"
    rf"|(?P<open_end>{OPEN_END})"
    rf"|(?P<heading>(?<![^\n{BLOCK}]) *+(?:{HEADING}#*+|#(?!\d)))"
    rf"|(?P<comment>(?<=\s)#++(?=\s)[^\n{BLOCK}]*+)"
    rf"|(?P<open>[{re.escape(_OPEN)}])"
    rf"|(?P<close>[)\]}}⟩{SET_CLOSE}])"
    # The number of a section is part of its name, and no piece of mathematics.
    rf"|(?P<word>(?:Section|Theorem|Lemma|Algorithm|Construction|Table|Figure|Scheme){_S}[\d.]*\d"
    r"|(?:Fig|Eq|Sec|Ref|Thm|cf)\."
    r"|[^\W\d_]++(?:['-][a-z]{2,}+|'s\b)*+|[:=∈≡])"
    r"|(?P<symbol>\\[A-Za-z]++|\d++|.)",
    re.S,
)
# Most terms are followed by one of these, which spares them a trial as a name or a relation.
_PLAIN_TERM = re.compile(rf"[A-HW](?:_?\d++|_{GROUP})'*+{_S}(?:[⊕+;)\n.]|,(?!\d))")
_POINT = re.compile(POINT)
_DASH = re.compile(rf"{_S}-++(?={TERM_FOLLOWS})")
_SCRIPT = rf"{_S}(?:{GROUP}|\([^()\n]*+\)|\w)"
_LIMITS = rf"(?:\^(?P<first>{_SCRIPT}){_S})?_(?P<below>{_SCRIPT})(?:{_S}\^(?P<above>{_SCRIPT}))?"
_BIG = re.compile(rf"(?:(?P<sum>[⊕∑Σ])|[⋃∪]){_S}{_LIMITS}")
_BELOW = re.compile(_LIMITS)
_PDF_RANGE = re.compile(r"(?P<above>\d++|N)\s++(?P<below>[fijlmn] ?= ?1)\b")
_TIMES = re.compile(rf"[ {GAP}*·×]*+")
_SCALED = re.compile(
    rf"{_TIMES.pattern}(?:[({{\[{SET_OPEN} -]*+\d*+ ?[A-Za-z](?![A-Za-z]{{2}})|\(|[⊕∑]_)"
)
_COEFFICIENT = re.compile(
    rf"(?:\d++|α|\\alpha|\([^()\n]{{1,40}}+\)|\\[dt]?frac{GROUP}{GROUP})(?:\^{_SCRIPT}\d*+)?"
    rf"(?:{_S}(?:α|\\alpha)(?:\^{_SCRIPT}\d*+)?)?"
)
_WORD = re.compile("[A-VX-Za-vx-z][a-z]{2}")
"""No name in symbols begins so, nor does a term unless its label is declared."""
_WORD_START = re.compile(r"(?<![A-Za-z])[A-Za-z]")
_SIZE = re.compile(rf"\|{_S}(?=W)")
_SIZE_IS = re.compile(rf"{_S}\|(?=[\s&]*+=)")
_IS_A_COUNT = re.compile(rf"{_S}(?:[a-z]++ )?(?:caches|helpers)\b")
"""As after the r of "user k reads r caches"."""
_LONGEST_PHRASE = 200


def read_lines(context: Context) -> Iterator[Line]:
    """Each line's tokens, of which the last is its "end"."""
    return _Lexer(context).lines()


class _Lexer:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._text = context.text
        self._plain = context.text.plain + "\n"
        self._relations = RelationReader(context)
        self._line: Line = []
        self._written: Kind = "end"
        """The kind of the last token that is no break, in this line or above it."""
        self._depth = 0
        """How many brackets were opened since the last name, and are still open."""

    def lines(self) -> Iterator[Line]:
        position = 0
        while position < len(self._plain):
            if self._plain[position] in _BLANKS:
                position = self._past(_BLANK, position)
            if not self._line:
                position = self._past(_DRAWN, position)
            for token in self._tokens(position):
                self._add(token)
                position = max(position, token.stop)
            if self._line and self._line[-1].kind == "end":
                yield self._line
                self._line = []

    def _add(self, token: Token) -> None:
        kind = token.kind
        if kind != "blank":
            self._line.append(token)
        if kind not in ("blank", "cell", "end"):
            self._written = kind
        if kind == "open":
            self._depth += 1
        elif kind == "name" or (kind == "close" and self._depth):
            self._depth = 0 if kind == "name" else self._depth - 1

    def _past(self, pattern: re.Pattern[str], position: int) -> int:
        found = pattern.match(self._plain, position)
        return found.end() if found else position

    @property
    def _before(self) -> Kind:
        return self._line[-1].kind if self._line else "cell"

    def _tokens(self, start: int) -> list[Token]:
        head = self._plain[start]
        if head in _COMMONEST:
            return [Token(_COMMONEST[head], head, Place(self._text, start))]
        if head in _SIGNS_ALONE or (head == "(" and EQUATION_NUMBER.match(self._plain, start)):
            return [self._simple(start)]
        if _PLAIN_TERM.match(self._plain, start) and (term := self._term(start)):
            return [term]
        if (head == "⊕" or self._before == "close") and (limits := self._limits(start)):
            return [limits]
        is_within_sum = self._before in ("plus", "minus", "coefficient", "sum")
        if head == "⊕":
            return [self._simple(start)]
        if not is_within_sum and (named := self._name_or_relation(start)):
            return named
        token = self._limits(start) or self._coefficient(start) or self._term(start)
        return [token or self._simple(start)]

    def _simple(self, start: int) -> Token:
        found = _SIMPLE.match(self._plain, start)
        assert found and found.lastgroup
        place = Place(self._text, start)
        kind = cast(Kind, "word" if found.lastgroup == "pointer" else found.lastgroup)
        if found[0] == ":" and self._before == "condition":
            kind = "comma"
        elif kind == "blank" and found[0][0] == "(" and self._may_be_factor(place):
            kind = "comment"
        return Word(kind, found[0], place) if kind == "word" else Token(kind, found[0], place)

    def _may_be_factor(self, number: Place) -> bool:
        """In F = K (2), what looks like the number of an equation is skipped, and not layout."""
        follows_closely = self._line and number.start - self._line[-1].stop < 2
        return self._before in ("condition", "equation") and bool(follows_closely)

    def _term(self, start: int) -> Token | None:
        letter = self._plain[start]
        if not (letter.isascii() and letter.isalpha()):
            return None
        if self._context.declared.labels is None and _WORD.match(self._plain, start):
            return None
        variables = self._context.variables
        term = read_term(self._text, start, self._context.declared, variables)
        if term is None:
            return None
        written = self._plain[start : term.stop]
        if not term.label and letter_at(self._text, start, letter) in variables:
            return Token("symbol", written, term.place)
        return Spelt("term", written, term.place, term)

    def _name_or_relation(self, start: int) -> list[Token]:
        """A name, unless a relation that begins here is longer and holds no name."""
        head = self._plain[start]
        if head in ":|" and self._depth and self._written not in ("comma", "open", "condition"):
            return self._such_that(start)
        if head == "|" and (size := self._size(start)):
            return [size]
        named = self._name(start)
        last = name_of(named[-1]) if named else None
        if last and not self._may_lead_a_relation(last, head):
            return named
        relation = self._relations.read(start)
        if relation is None or (named and named[-1].stop > relation.stop):
            return named
        return named if self._holds_name(relation) else [relation]

    def _may_lead_a_relation(self, name: Name, head: str) -> bool:
        if name.is_pointed:
            return False
        if name.kind in ("demand", "message"):  # As in {1,2} ⊆ S.
            return head in _OPEN and bool(self._context.variables)
        return not name.is_formula and name.kind in ("opener", "stored", "sent", "node", "cache")

    def _holds_name(self, relation: Relation | Unreadable) -> bool:
        """In "for d = (A,B)" and "for each user u ∈ S sends", the first words only lead on."""
        if isinstance(relation, Relation):
            begin = min(node.place.start for node in relation.conditions[0].walk())
        else:
            begin = relation.symbols[0].place.start
        starts = [each.start() for each in _WORD_START.finditer(self._plain, relation.start, begin)]
        for start in [*starts, begin]:
            named = self._name(start) if start > relation.start else []
            name = name_of(named[-1]) if named else None
            if name and (name.is_formula or name.is_pointed or named[-1].stop > relation.stop):
                return True
        return False

    def _such_that(self, start: int) -> list[Token]:
        """The colon or the bar of a set-builder only ends its entries."""
        relation = self._relations.read(past_layout(self._text, start + 1))
        if relation is None or self._holds_name(relation):
            return []
        return [Token("comma", self._plain[start], Place(self._text, start)), relation]

    def _name(self, start: int) -> list[Token]:
        """A name with what points from it to its entries, after the range of its variable."""
        head = self._plain[start]
        if not (head.isalnum() or head in _OPEN or head == "\\"):
            return []
        before = name_of(self._line[-1]) if self._line else None
        is_first = self._before in ("cell", "heading") or bool(before and before.kind == "opener")
        ranges: list[Token] = []
        is_word = _WORD.match(self._plain, start)
        found = None if is_word else read_symbols(self._context, start, is_first)
        second = self._plain[start + 1]
        if not found and head.isalpha() and (second.isalpha() or second == "."):  # As in "i.e.".
            found = self._phrase_with_range(start, ranges) or read_phrase(self._plain, start)
        if not found:
            return []
        name, stop = found
        if name.caches is not None:
            end = self._relations.values(stop)
            if end == stop or name.subscript is None or _IS_A_COUNT.match(self._plain, end):
                return []
            name = name._replace(caches=range(stop, end))
            stop = end
        point = _POINT.match(self._plain, stop)
        if point and self._depth and point[0].endswith(":") and self._such_that(point.end() - 1):
            return []  # As in {X_S : S ⊆ [K]}.
        if not point and name.kind in ("node", "cache", "demand"):
            point = _DASH.match(self._plain, stop)
        written = self._plain[start : point.end() if point else stop]
        name = name._replace(is_pointed=True) if point else name
        return [*ranges, Named("name", written, Place(self._text, start), name)]

    def _phrase_with_range(self, start: int, ranges: list[Token]) -> tuple[Name, int] | None:
        """A phrase such as "user u ∈ S sends". Its conditions are added to the `ranges`."""
        subject = SUBJECT_WITH_RANGE.match(self._plain, start) if self._context.variables else None
        if not subject:
            return None
        conditions: list[Relation] = []
        stop = subject.start("index")
        while isinstance(relation := self._relations.read(stop), Relation):
            if conditions and not relation.joints & {",", "and", "with", "size"}:
                break
            conditions.append(relation)
            stop = relation.stop
        before = self._plain[start : subject.end("index")]
        after = self._plain[stop : stop + _LONGEST_PHRASE]
        found = read_phrase(before + after, 0) if conditions else None
        if not found or found[1] <= len(before) or found[0].subscript is None:
            return None
        first = conditions[0].conditions
        first[0] = replace(first[0], joints=frozenset(["let", "subject"]))
        for each in conditions:
            each.kind = "condition"
        ranges += conditions
        name = found[0]._replace(subscript=range(*subject.span("index")))
        return name, stop + found[1] - len(before)

    def _limits(self, start: int) -> Token | None:
        """A large sign with its conditions, or conditions below a closing bracket."""
        found = _BIG.match(self._plain, start)
        kind: Kind = "sum" if found and found["sum"] else "union"
        if not found and self._before == "close" and self._line[-1].stop == start:
            found = _BELOW.match(self._plain, start) or _PDF_RANGE.match(self._plain, start)
            kind = "below"
        if not found:
            return None
        below = self._script(*found.span("below"))
        above = self._script(*found.span("first" if found.groupdict().get("first") else "above"))
        return Limits(kind, found[0], Place(self._text, start), below, above)

    def _script(self, start: int, stop: int) -> list[Symbol]:
        symbols = scan_all(self._text, start, stop) if start >= 0 else []
        return symbols[1:-1] if symbols and symbols[0].meaning in ("{", "(") else symbols

    def _coefficient(self, start: int) -> Token | None:
        """A number, a power of α or a formula straight before a term."""
        found = _COEFFICIENT.match(self._plain, start)
        symbols = scan_all(self._text, start, found.end()) if found else []
        is_scalar = all(map(self._is_scalar, symbols))
        if not self._context.has_lettered_files or self._plain[start] in self._context.variables:
            formula = self._relations.value(start)
            while formula and formula[-1].kind == "multiply":
                formula.pop()
            is_product = all(each.kind != "relation" for each in formula[:2])
            after = self._past(_TIMES, formula[-1].stop) if formula else start
            if formula and is_product and self._is_before_term(formula, after):
                symbols = formula
                is_scalar = True
        if not symbols or not is_scalar or not _SCALED.match(self._plain, symbols[-1].stop):
            return None
        written = self._plain[start : self._past(_TIMES, symbols[-1].stop)]
        return Coefficient("coefficient", written, Place(self._text, start), symbols)

    def _is_before_term(self, formula: list[Symbol], after: int) -> bool:
        """Whether a formula is one factor of a term, with no sign and no bracket left open."""
        depth = 0
        for symbol in formula:
            depth += (symbol.kind == "open") - (symbol.kind == "close")
            if depth == 0 and symbol.kind in ("add", "subtract", "relation"):
                return False
        is_apart = self._text.edges_in(formula[-1].stop, after)
        return depth == 0 and not is_apart and self._plain.startswith(("W_", "W^"), after)

    def _is_scalar(self, symbol: Symbol) -> bool:
        if symbol.kind == "letter":
            return symbol.meaning == ALPHA or symbol.meaning in self._context.variables
        return symbol.kind not in ("joint", "unknown")

    def _size(self, start: int) -> Token | None:
        """|W_{n,T}| = ..., which only a construction reads."""
        bar = _SIZE.match(self._plain, start) if self._context.has_parameters else None
        term = self._term(bar.end()) if bar else None
        closed = _SIZE_IS.match(self._plain, term.stop) if term else None
        if not closed or not isinstance(term, Spelt):
            return None
        left = Symbol("letter", "|W|", Place(self._text, start), closed.end())
        relation = self._relations.read(closed.end(), left)
        if isinstance(relation, Relation):
            relation.sized = term.term
        return relation
