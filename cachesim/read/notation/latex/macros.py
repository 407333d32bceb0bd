"""The LaTeX that is understood. Any other macro may mean anything, and is refused."""

GAP = "\u2009"
"""Space that is only layout. It parts two terms, but not the digits of a number."""
BLOCK = "\f"
"""The end of a paragraph or of a display."""
OPEN_END = "⌟"
"""An unprinted \\right, after which a bracket need not be closed."""
SET_OPEN = "⦃"
SET_CLOSE = "⦄"
"""Braces that are printed, unlike those that only group."""
SPAN = "⇥"
"""One more column that a cell takes up."""
HEADING = "##"
"""Begins a line that is a heading or a caption, as in Markdown."""
HASH = "♯"
"""A printed #, which begins no comment."""
GROUP = r"\{(?:[^{}]++|\{(?:[^{}]++|\{(?:[^{}]++|\{(?:[^{}]++|\{[^{}]*+\})*+\})*+\})*+\})*+\}"
"""Braces and what is in them, five deep. A bound on the depth keeps a failed search short."""


def _each(names: str, value: str) -> dict[str, str]:
    return dict.fromkeys(names.split(), value)


PRINTS = {
    **_each("oplus bigoplus veebar", "⊕"),
    **_each("emptyset varnothing O", "∅"),
    **_each("{ lbrace", SET_OPEN),
    **_each("} rbrace", SET_CLOSE),
    **_each("| vert mid Vert lvert rvert lVert rVert", "|"),
    **_each("to rightarrow Rightarrow longrightarrow Longrightarrow mapsto implies", "→"),
    **_each("triangleq coloneqq coloneq eqdef defeq doteq leftarrow gets", "="),
    **_each("dots ldots cdots vdots ddots dotsc dotsb dotsm dotso hdots", "..."),
    **_each(", ; : > ( ) [ ] quad qquad enspace enskip thinspace space hfill hspace", GAP),
    **_each("medspace thickspace nobreakspace hfil hskip mspace eqno", GAP),
    **_each("cr tabularnewline newline linebreak item State STATE", "\n"),
    **_each("par", BLOCK),
    " ": GAP,
    "\n": GAP,
    "&": " and ",
    "_": "_",
    "#": HASH,
    "%": "%",
    **_each("le leq leqslant leqq", "≤"),
    **_each("ge geq geqslant geqq", "≥"),
    **_each("ne neq", "≠"),
    **_each("subseteq subset subseteqq", "⊆"),
    **_each("supseteq supset supseteqq", "⊇"),
    **_each("ni owns", "∋"),
    **_each("setminus backslash smallsetminus", "∖"),
    **_each("cup sqcup uplus", "∪"),
    **_each("bigcup bigsqcup biguplus", "⋃"),
    **_each("land wedge", "∧"),
    **_each("lor vee", "∨"),
    **_each("cdot cdotp", "·"),
    **_each("square Box blacksquare bullet blacktriangleright", "♦"),
    "lt": "<",
    "gt": ">",
    "equiv": "≡",
    "notin": "∉",
    **_each("not neg lnot", "¬"),
    "nsubseteq": "⊈",
    "subsetneq": "⊊",
    "supsetneq": "⊋",
    "cap": "∩",
    "bigcap": "⋂",
    "sum": "∑",
    "prod": "∏",
    "times": "×",
    "div": "/",
    "lfloor": "⌊",
    "rfloor": "⌋",
    "lceil": "⌈",
    "rceil": "⌉",
    "ell": "l",
    "otimes": "⊗",
    "prime": "'",
    "colon": ":",
    "in": "∈",
    "forall": "∀",
    "exists": "∃",
    "nexists": "∄",
    "langle": "⟨",
    "rangle": "⟩",
    "lbrack": "[",
    "rbrack": "]",
}
"""What a macro stands for."""

FONTS = {
    **_each("mathcal cal mathscr EuScript", "script"),
    **_each("mathbb mathds Bbb", "blackboard"),
    **_each("mathfrak frak", "fraktur"),
}
"""The fonts in which a letter is another variable than the plain one."""
TYPES = {
    **_each("mathbf bm boldsymbol pmb mathbfit symbf", "bold"),
    **_each("underline uline", "underlined"),
    **_each("vec", "arrow"),
    **_each("mathsf", "sans"),
}
"""In these a letter is the plain one, as the vector d is that of d_k."""
WIDE_GAPS = ("quad", "qquad", "hspace", "hfill")
"""What is on the two sides of these is never one product."""
ASIDES = ("title", "footnote", "footnotetext")
ANNOTATIONS = ("stackrel", "overset", "tag")
"""What these drop is printed beside a formula."""
TEXTS = _each(
    "text textrm textit textbf textsf texttt textsc textsl textmd textnormal textup emph mbox hbox "
    "intertext shortintertext",
    "",
).keys()
"""These hold words, also within mathematics."""
ARGUMENTS = {
    **_each(
        "! - / hline hdashline nonumber notag centering noindent indent allowbreak nobreak "
        "displaystyle textstyle scriptstyle smallskip medskip bigskip vfill newpage maketitle "
        "big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr middle strut relax protect "
        "bf it rm sf tt em cal bfseries itshape boldmath tiny scriptsize footnotesize small "
        "normalsize large Large LARGE huge raggedright qed qedhere IEEEnonumber arraybackslash "
        "IEEEyesnumber IEEEyessubnumber IEEEnosubnumber hrule hrulefill negthinspace negmedspace "
        "negthickspace sl sc slshape scshape upshape mdseries rmfamily sffamily ttfamily Huge "
        "normalfont normalcolor unboldmath mathstrut endhead endfirsthead endfoot endlastfoot "
        "morecmidrules raggedleft clearpage pagebreak nopagebreak biggm bigm Bigm Biggm "
        "limits nolimits displaylimits scriptscriptstyle xspace",
        "",
    ),
    **_each("left right mleft mright", "."),
    **_each(
        "toprule midrule bottomrule addlinespace pause footnotemark displaybreak linebreak "
        "allowdisplaybreaks",
        "[",
    ),
    **_each("cline cmidrule cdashline hhline Xhline hlineB", "[({"),
    **_each("label tag vspace hspace phantom hphantom vphantom noalign pagestyle", "*{"),
    **_each("mspace tikzmark ref eqref cref Cref autoref", "{"),
    **_each("cite citep citet", "[{"),
    **_each("specialrule definecolor", "{{{"),
    **_each("rowcolors", "*[{{{"),
    **_each("color cellcolor rowcolor arrayrulecolor", "<[{"),
    **_each("usepackage documentclass includegraphics", "[{"),
    **_each("newcommand renewcommand", "*{[[{"),
    **_each("setlength addtolength setcounter colorlet", "{{"),
    **_each("setbeamertemplate", "{["),
    **_each("vskip hskip kern mkern", "~"),
    **_each("rule", "[{{"),
    **_each("item", "<"),
    **_each(" ".join(ASIDES), "*<[{"),
    **_each("caption section subsection subsubsection paragraph frametitle framesubtitle", "*<[§"),
    **_each("intertext shortintertext", "¶"),
    **_each(
        "text textbf textit textrm textsf texttt textsc textnormal textup emph underline mbox "
        "hbox fbox boxed mathbf mathrm mathit mathsf mathtt mathcal mathbb mathscr mathfrak bm "
        "boldsymbol pmb vec ensuremath operatorname hl alert structure only uncover "
        "visible invisible action mathbin lefteqn centerline textsl textmd uline uuline uwave ul "
        "mathnormal mathbfit symbf mathop mathrel mathord smash Aboxed ovalbox shadowbox "
        "mathclap mathllap mathrlap EuScript mathds Bbb frak",
        "<=",
    ),
    **_each("onslide", "*<="),
    **_each("framebox makebox", "[[="),
    **_each("textcolor mathcolor colorbox", "<[{="),
    **_each("fcolorbox resizebox", "{{="),
    **_each("multicolumn", "&{="),
    **_each("scalebox scalemath raisebox rotatebox stackrel overset", "[{="),
    **_each("multirow", "[+{="),
    **_each("makecell shortstack thead", "[#"),
    **_each("parbox", "[{#"),
    **_each("substack", ","),
    **_each("underbrace overbrace", "_"),
}
"""What follows a macro. Dropped are `*` a star, `.` a dot, `<` an overlay, `[` and `(` options, `{`
an argument, `+` a count of rows and `~` a length. Kept are `&` a count of columns, `=` an argument,
`#` one whose rows stay within a cell, `,` one whose rows are a list, `_` one whose annotation is
dropped, `¶` one that is a line of its own, and `§` a heading."""

ENVIRONMENTS = {
    **_each("tabular array longtable tblr NiceTabular NiceArray blockarray", "[{"),
    **_each("tabularx tabular* tabulary", "{[{"),
    **_each("matrix pmatrix bmatrix Bmatrix vmatrix Vmatrix smallmatrix", ""),
}
"""Those whose rows end only at `\\\\`, and what follows their `\\begin`."""
THEOREMS = ("theorem", "lemma", "proposition", "corollary", "definition", "construction", "scheme")
OTHER_ENVIRONMENTS = {
    **_each("alignat alignat* alignedat IEEEeqnarray IEEEeqnarray* minipage column", "[{"),
    **_each("table table* figure figure* example itemize enumerate description columns", "<["),
    **_each("aligned gathered multlined overprint tcolorbox", "["),
    **_each("onlyenv uncoverenv visibleenv invisibleenv alertenv actionenv", "<"),
    **_each("overlayarea", "{{"),
    **_each("adjustbox subarray", "{"),
    **_each(" ".join([*THEOREMS, "proof"]), "["),
    **_each("frame block exampleblock alertblock", "<[§"),
}
MATHEMATICS = _each(
    "equation align alignat flalign gather multline eqnarray IEEEeqnarray displaymath math dmath "
    "cases dcases",
    "",
).keys()
"""The environments that hold a formula, without any star."""
