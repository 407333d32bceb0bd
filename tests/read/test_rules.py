"""One input for each rule of formulas that no larger sample needs. All are at K = 3, t = 2."""

from fractions import Fraction

import pytest

from cachesim.model.errors import InputError
from cachesim.model.field import read_field
from cachesim.read.notation.settings import Settings
from cachesim.read.notation.sheet import parse_sheet, sheet_as_latex
from cachesim.read.notation.text.beside_scheme import compiled
from cachesim.read.notation.text.cues import FOR_ALL, FOR_MESSAGES

SUBFILES = r"\[ W_n = \{ W_{n,i} : i \in [6] \}, \quad N = t + 1 \]" + "\n"
CACHES = SUBFILES + r"\[ Z_k = \{ W_{n,k} : n \in [N] \} \]" + "\n"
SCHEME = CACHES + r"\[ X = W_{d_1,2} \oplus W_{d_2,1} \]" + "\n"
FAMILY = r"$X_i = W_{d_1,i}$"


def settings(**more):
    return Settings(parameters={"K": Fraction(3), "t": Fraction(2)}, **more)


def read(text, **more):
    return parse_sheet(text, settings(**more))


def sent(reading):
    plan = reading.blueprint.build()
    return "".join(plan.labels[piece] for piece in plan.delivery.messages((0, 1, 1)).piece)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("K!/t", 3),
        (r"|t - K|", 1),
        (r"|2^{[K]}|", 8),
        (r"|[2..5]|", 4),
        (r"|\{2:5\}|", 4),
        (r"|[1,2,\ldots,5]|", 5),
        (r"\gcd(4, t)", 2),
        (r"\max_{j \in [K]} (j + t)", 5),
        (r"|\binom{[K]}{t} \setminus \{1,2\}|", 2),
        (r"\min(\{4,5\} \bmod K)", 1),
        (r"|\{ \{i,j\} \subseteq [K] \}|", 3),
        (r"|\{ S \in 2^{[K]} : |S| < t \}|", 4),
        (r"|\{ S \subseteq [K] : S < \{2\} , |S| = 1\}|", 1),
        (r"|\{ S \subseteq [K] : 4 \in S \}|", 0),
        (r"\sum_{\stackrel{j \in [K]}{j \ne t}} j", 4),
        (r"f(1,2) \] \[ f(p) = |p|", 2),
    ],
)
def test_a_value(formula, value):
    [claim] = read(SCHEME + rf"\[ F = 10 + {formula} \]").blueprint.origin.claims
    assert f"claims that F = {10 + value}," in claim.objection


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        (f"For $i = 2:4$, send {FAMILY}.", "234"),
        (rf"{FAMILY} for $2 \le i, j \le K$, $i < j$.", "2"),
        (rf"{FAMILY} for $i \ne j \in [t]$.", "21"),
        (rf"{FAMILY} for $i \in [6]$, $i \equiv 1$ (mod $t$).", "135"),
        (rf"{FAMILY} for $i \in [6]$, $\forall a \in [t], \forall b \in [t] : i > a + b$.", "56"),
        (rf"{FAMILY} for $i \in [6]$, $\forall a \in [t]\ \exists b \in [t] : i = a + b$.", "3"),
        (rf"{FAMILY} for $i \in [6]$, $\exists b \in [t] : i = a + b\ \forall a \in [1]$.", "23"),
        (rf"For all $U \subseteq [t]$, $i \in U$, the server sends {FAMILY}.", "12"),
        (rf"For each subset $S$ of $[K]$ of size $K$ and $i \in S$, we send {FAMILY}.", "123"),
        (rf"{FAMILY}, where $s = t + 2$, $i \in [s]$.", "1234"),
        (
            rf"For $i \le t$, $i \in [6]$, {FAMILY}, and for $i \in \{{6\}}$, $Y_i = W_{{d_1,i}}$.",
            "126",
        ),
        (r"\[ X = \bigoplus_i W_{d_1,i}, \quad i \in [t] \]", "12"),
        (
            r"\[ u = \min\{k \in [K] : d_k = 3\} \] \[ X = W_{d_1,i}, i \in [6], i = u, d_2=3 \]",
            "",
        ),
        (r"\DeclarePairedDelimiter{\floor}{\lfloor}{\rfloor} $X = W_{d_1,\floor*{K/t}}$", "1"),
        (r"\newcommand{\w}[2][1]{W_{d_#1,#2}} $X = \w{4} \oplus \w[2]{5}$", "45"),
    ],
)
def test_what_is_sent(text, labels):
    assert sent(read(CACHES + text)) == labels
    shown = sheet_as_latex(CACHES + text, settings())
    assert sent(read(shown, strict=True)) == labels


@pytest.mark.parametrize(
    ("claim", "applies", "is_false"),
    [
        (r"$R_{\mathbf{d}} = 1/6$", True, False),
        (r"$R_{\mathbf{d}} = 1/5$", True, True),
        (r"$F(K,t) = 5$", True, True),
        (r"$F = 5$ for $M \in (1/2, 1)$", False, False),
        (r"$F = 5$ for $M \in [1/2, 1]$", True, True),
        (r"If $t = 2$ and $M = 1$, then $F = 5$.", False, False),
    ],
)
def test_a_claim(claim, applies, is_false):
    [found] = read(SCHEME + claim).blueprint.origin.claims
    assert (found.applies, bool(found.objection)) == (applies, is_false)


@pytest.mark.parametrize("claim", ["$R^* = 1$", "$|Z_k| = M F$", "$R^{t} = 1$", "$F_{t} = 1$"])
def test_a_claim_that_cannot_be_checked_is_quoted(claim):
    reading = read(SCHEME + claim)
    assert not reading.blueprint.origin.claims and "Skipped at line 4" in " ".join(reading.details)


def test_a_given_size_is_checked():
    point = {"K": Fraction(3), "t": Fraction(2), "F": Fraction(5)}
    [claim] = parse_sheet(SCHEME, Settings(parameters=point)).blueprint.origin.claims
    assert "F = 5, but the scheme has F = 6" in claim.objection


def test_a_coefficient_may_be_a_sum():
    text = CACHES + r"$X = (1 + \alpha) W_{d_1,1} + (\alpha - \alpha/\alpha) W_{d_2,1}$"
    plan = read(text, field=read_field(4)).blueprint.build()
    assert plan.template.coefficients.tolist() == [3, 3]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (r"$F = \lfloor K)$", "does not match"),
        ("$F = 2 3$", "side by side"),
        ("$F = K^2^t$", "power of a power"),
        (r"$F = \gcd(K)$", "takes two arguments"),
        (r"$F = |[1,2,3]|$", "square brackets are a range"),
        (r"$F = \sum K$", "say below this sign"),
        (r"$F = \sum_{j}^{K} j$", "a limit above needs one below"),
        (r"$F = |\{1, 3, \ldots, 6\}|$", "dots"),
        (r"$F = |\{\ldots, K\}|$", "an item on each side"),
        (r"$F = 0^{-1}$", "divides by 0"),
        (r"$F = (-1)!$", "no factorial"),
        (r"$F = K \bmod 0$", "at least 1"),
        (r"$F = \langle K \rangle$", "need their modulus"),
        (r"$F = [K] + 1/[K]$", "a number is needed"),
        (r"$F = |[1/2]|$", "a whole number is needed"),
        (r"$F = |K \cap t|$", "a set is needed"),
        (r"$F = p_3$, where $p = (1,2)$", "has the items 1 to 2"),
        (r"$F = |\bigcap_{j \in [0]} [j]|$", "intersection of no sets"),
        (r"$F = f$, where $f(j) = j$", "needs its arguments"),
        (r"$F = a$, where $a = a + 1$", "a has no value"),
        (r"$F = a$. Let $a = 1$. Let $a = 2$.", "both 1 and 2"),
        (r"$F = a$. \[ a = \begin{cases} 1 & t = 1 \\ 2 & t = 3 \end{cases} \]", "none of these"),
        (r"$F = 6$ if $[K] = K$", "this compares"),
        (r"$F = 6$ if $[t] \in [K]$", "Write ⊆"),
        (r"$F = 6$ if $K \ne t \ne 1$", "which of these differ"),
        (r"$F = 6$ if $R > 0$", "R is measured"),
        (r"$R = d_1$", "Write R(d)"),
        (r"$R(t + 1) = 1$", "may be a product"),
        (r"If $t = 1$ then $F = 6$, while $F = 7$.", "begins another case"),
        (r"The sizes are ($M = 1$, $F = 6$).", "without parentheses"),
    ],
)
def test_a_formula_that_is_refused(text, words):
    with pytest.raises(InputError) as caught:
        read(SCHEME + text)
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (rf"{FAMILY} for $i \in [6]$, $i = 1$ or $i = 2$ and $t = 1$.", '"and" or "or"'),
        (rf"{FAMILY} for some $i \in [6]$.", "on an index of the formula"),
        (rf"{FAMILY} for $i \in [6]$, $\forall j \in [t], i > j, i < j + 3$.", "not clear which"),
        (
            rf"{FAMILY} for $i \in [6]$, $\nexists j \in [t] : i = j$ and $i > 1$.",
            "not clear which",
        ),
        (
            rf"For $i \in [6]$ with $i > 1$, $\forall j \in [t]$, $i > j$, {FAMILY}.",
            "not clear which",
        ),
        (rf"Let $i \in [2]$. Let $i \in [3]$. {FAMILY}.", "different ranges"),
        (rf"The server sends half of {FAMILY} for $i \in [6]$.", "'half of' may change"),
        (rf"The server sends {FAMILY} for $i \in [6]$, in steps of $2$ times $t$.", "not read"),
        (rf"If there are $2$ users, the server sends {FAMILY} for $i \in [6]$.", "choose a case"),
        (rf"The server sends part 1 of {FAMILY} for $i \in [6]$.", "may change the formula"),
        (rf"For each prime user $i \in [6]$, the server sends {FAMILY}.", "may narrow the range"),
        (rf"For $i \in [6]$, some other user transmits {FAMILY}.", "who sends"),
        (rf"For $i \in [6]$, somebody decodes {FAMILY}.", "what a user gets"),
        (
            r"Take each prime user $j \in [6]$. The server sends $X_j = W_{d_1,j}$.",
            "may narrow the range",
        ),
        (rf"{FAMILY} for $i \in [6]$. If $d_1 = d_2$, we stop.", "on no formula"),
        (r"$X = W_{d_1,1} \oplus W_{[K],1}$", "the file of this term is the set"),
        (r"$X = W_{d_{4},1}$", "no user 4"),
        (r"$X = W_{n,1}$ for $n \in d$.", "d is the demand"),
    ],
)
def test_a_delivery_that_is_refused(text, words):
    with pytest.raises(InputError) as caught:
        read(CACHES + text)
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (r"P_{i,k} = \begin{cases} * & i = d_k \\ i & \text{else} \end{cases}", "the demand"),
        (r"P_{i,k,t} = \begin{cases} * & i = k \\ i & \text{else} \end{cases}", "two indices"),
        (r"P_{i,k} = \begin{cases} * & i = k \\ i & \text{else} \end{cases}, i < k", "each row"),
    ],
)
def test_an_array_that_is_refused(cells, words):
    with pytest.raises(InputError, match=words):
        read(rf"For $i \in [t + 1]$ and $k \in [K]$, \[ {cells} \]")


@pytest.mark.parametrize("rule", [*FOR_MESSAGES, *FOR_ALL], ids=lambda rule: rule.example)
def test_each_rule_on_words_has_an_example_that_no_earlier_one_objects_to(rule):
    objecting = (
        each
        for each in [*FOR_MESSAGES, *FOR_ALL]
        if compiled(each.pattern).search(f" {rule.example} ")
    )
    assert next(objecting) == rule


def test_a_sentence_of_thousands_of_words_is_refused():
    with pytest.raises(InputError, match="too long to be searched"):
        read(CACHES + "The user " * 1100 + rf"gets {FAMILY} for $i \in [6]$.")
