"""The letters of formulas, and which of them are variables."""

import re
from collections.abc import Iterator

from cachesim.read.notation.latex.macros import GAP, SET_OPEN
from cachesim.read.notation.latex.unwrap import Unwrapped

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
GREEK = {name: chr(ord("α") + index) for index, name in enumerate(_GREEK_NAMES.split())}
GREEK |= {name.title(): letter.upper() for name, letter in GREEK.items()}
GREEK |= {f"var{name}": GREEK[name] for name in ("epsilon", "theta", "rho", "phi")}
LETTER = rf"(?:[A-Za-zΑ-ω]|\\(?:{'|'.join(GREEK)})(?![A-Za-z]))"
ALPHA = GREEK["alpha"]

_STYLED = {
    "script": "𝒜ℬ𝒞𝒟ℰℱ𝒢ℋℐ𝒥𝒦ℒℳ𝒩𝒪𝒫𝒬ℛ𝒮𝒯𝒰𝒱𝒲𝒳𝒴𝒵",
    "blackboard": "𝔸𝔹ℂ𝔻𝔼𝔽𝔾ℍ𝕀𝕁𝕂𝕃𝕄ℕ𝕆ℙℚℝ𝕊𝕋𝕌𝕍𝕎𝕏𝕐ℤ",
    "fraktur": "𝔄𝔅ℭ𝔇𝔈𝔉𝔊ℌℑ𝔍𝔎𝔏𝔐𝔑𝔒𝔓𝔔ℜ𝔖𝔗𝔘𝔙𝔚𝔛𝔜ℨ",
}
_S = rf"[ {GAP}]*+"
# A_1 is a subfile, whatever is said of it, but k_1 and S_1 may be variables.
_ONE = rf"(?<![\w\\])(?![A-HW]_){LETTER}'*+(?:_\{{?\d\}}?)?(?!\w)"
_SOME = rf"{_ONE}(?:{_S},{_S}{_ONE}){{0,9}}"
_RANGED = re.compile(
    rf"(?P<listed>{_SOME}){_S}\)?{_S}(?:[∈⊆⊊]|in {_S}[\[{{{SET_OPEN}])"
    rf"|(?<=[≤<]){_S}(?P<bounded>{_SOME})(?={_S}[≤<])"
    rf"|(?P<counted>{_ONE})(?={_S}={_S}\d++{_S}(?:[,:]{_S}[\d.]|\.\.|:{_S}[A-Z]\b))"
    rf"|(?P<spelt_out>{_ONE})(?={_S}={_S}\([^()\n]{{1,99}}+\){_S}∈)"
    rf"|(?P<holding>{_ONE})(?={_S}∋)"
    rf"|[∀∃∄]{_S}(?P<any>{_ONE})"
    rf"|(?<=[A-Z]_)\{{?(?P<index>{LETTER})"
    rf"(?=\}}?{_S}=.{{0,300}}?\|{_S}(?P<sized>(?P=index)){_S}\|{_S}=)"
    rf"|subset{_S}(?P<named>{_ONE})(?={_S}(?:of\b|,))"
    rf"|(?<![A-Za-z])(?:d_|Z_?)[{{(]*+(?P<user>{LETTER})(?![A-Za-z])"
)
_SIGN_OF_A_RANGE = re.compile(rf"[∈⊆⊊≤<∋∀∃∄|]|={_S}\d|in |subset|d_[{{(]*+\D|Z_?+[{{(]*+\D")
_AFTER_A_SIGN = re.compile(rf"[-+/=≠<≤>≥∈∉⊆⊊∪∩∖]{_S}\Z")


def letter_at(text: Unwrapped, start: int, written: str) -> str:
    """The variable that a letter is: Greek in place of its macro, and in its font."""
    if written[0] == "\\":
        return GREEK[written[1:]]
    font = text.font(start)
    if font and "A" <= written <= "Z":
        return _STYLED[font][ord(written) - ord("A")]
    return "ℓ" if font and written == "l" else written


def latex_letter(letter: str) -> str:
    r"""
    >>> latex_letter("𝒮"), latex_letter("γ")
    ('\\mathcal{S}', '\\gamma ')
    """
    for font, macro in [("script", "mathcal"), ("blackboard", "mathbb"), ("fraktur", "mathfrak")]:
        if letter in _STYLED[font]:
            return f"\\{macro}{{{chr(ord('A') + _STYLED[font].index(letter))}}}"
    names = [name for name, greek in (GREEK | {"ell": "ℓ"}).items() if greek == letter]
    return f"\\{names[0]} " if names else letter


def parameter_name(written: str) -> str:
    r"""The variable that a name in --for stands for.

    >>> [parameter_name(name) for name in ("K", "K1", "K_{1}", "gamma", r"\Lambda")]
    ['K', 'K_1', 'K_1', 'γ', 'Λ']
    """
    found = re.fullmatch(r"\\?([^\W\d_]++'*+)(?:_?\{?(\d++|(?<=[_{])[A-Za-z]++)\}?)?", written)
    if not found:
        return written
    name = GREEK.get(found[1], "ℓ" if found[1] == "ell" else found[1])
    return f"{name}_{found[2]}" if found[2] else name


def ranged_letters(text: Unwrapped) -> frozenset[str]:
    r"""The letters that have a range anywhere in a text, or stand for a user. None is a file.

    This is needed before the text is cut into tokens, as `X_{A,B}` names a demand unless A and B
    are variables.

    >>> from cachesim.read.notation.latex.characters import unwrapped
    >>> sorted(ranged_letters(unwrapped(r"Z_k, 1 \le a < b \le K, (u,\mathcal{S}) \in V")))
    ['a', 'b', 'k', 'u', '𝒮']
    """
    letters = set[str]()
    for found in _ranges_in(text.plain):
        start, stop = found.span(found.lastgroup or 0)
        listed = list(_LETTER.finditer(text.plain, start, stop))
        # In "n ∈ D, k ∈ [K]", D ends the condition before.
        if listed[1:] and _AFTER_A_SIGN.search(text.plain, max(0, start - 9), start):
            del listed[0]
        letters.update(letter_at(text, each.start(), each[0]) for each in listed)
    # In "t ≤ N ≤ K" and "0 ≤ M ≤ N", a capital only gets a bound. An index is another matter.
    indices = {name for name in "MRF" if name in letters and _is_index(name, text.plain)}
    return frozenset(letters - set("NKMRFX") | indices)


def _ranges_in(plain: str) -> Iterator[re.Match[str]]:
    """Searching only the lines that have the sign of one is several times as fast."""
    stop = 0
    while sign := _SIGN_OF_A_RANGE.search(plain, stop):
        start = plain.rfind("\n", 0, sign.start()) + 1
        stop = plain.find("\n", sign.start()) + 1 or len(plain)
        yield from _RANGED.finditer(plain, start, stop)


def _is_index(name: str, plain: str) -> bool:
    as_script = rf"[WXYZPp][_^](?:\{{[^=\n]{{0,40}}?(?<![A-Za-z]))?{name}(?![A-Za-z])"
    has_range = re.search(rf"{name}{_S}∈", plain)
    as_member = rf"(?<![A-Za-z]){name}{_S}(?:⊆|∈{_S}(?:\\[dt]?binom|ℤ|Z))"
    return bool(re.search(as_member, plain) or (re.search(as_script, plain) and has_range))


_LETTER = re.compile(LETTER)


def letters_in(text: Unwrapped, start: int, stop: int) -> set[str]:
    """The letters in a stretch of a text, but for those of macros and of longer words."""
    letters = set()
    for run in _RUN.finditer(text.plain, start, stop):
        if _LETTER.fullmatch(run[0]):
            letters.add(letter_at(text, run.start(), run[0]))
        elif len(run[0]) == 2 and run[0].isalpha():
            letters.update(run[0])
    return letters


_RUN = re.compile(r"\\[A-Za-z]++|[A-Za-z]++|[Α-ω]")
