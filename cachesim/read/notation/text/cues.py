"""The signs that words do more than describe the formula beside them.

A pattern is a regular expression whose atoms are whole words of a skeleton: a word, a mark, or
the name of one of the `LISTS`. A look-behind spells its space out, as in `(?<!the_)`. No pattern
gives a text a meaning. They only make a remark.
"""

from typing import NamedTuple

LISTS = {
    "ANY": "[^_]+",
    "WORD": "[a-z][^_]*",
    "COMMA": "[,:]",
    "STOP": "[,;:.]",
    "SEMICOLON": ";",
    "DASH": "-",
    "BRACKET": r"[\[\]]",
    "FORMULA": "<X> <Z>",
    "PIECE": "<variable> <letter> <number> <indexed> <math>",
    "THE": "the an? all each every any these those this its their both",
    "USER": "users? devices? nodes? clients? receivers? mirrors? relays? helpers? members? peers? "
    "leaders? terminals? workers? they <owner>",
    "SERVER": "server's server station bs transmitter sender source library origin provider "
    "operator cloud satellite head-end gateway hub controller access_point macro_cell",
    "SENDS": "sends transmits broadcasts multicasts unicasts forwards delivers uploads shares "
    "emits conveys communicates generates exchanges retransmits announces",
    "SEND": "send transmit broadcast multicast unicast forward deliver upload share exchange",
    "SENDING": "sending transmitting broadcasting multicasting",
    "USERS_OWN": "user's leader's",
    "SENT": "sent transmitted broadcast(?:ed)? multicast(?:ed)? delivered",
    "STORES": "stores? caches? keeps? holds?",
    "NEEDS": "obtains? needs? misses lacks? knows? gets?",
    "DECODES": "decodes? recovers? reconstructs?",
    "NO_SUBJECT": "it one and which that scheme phase delivery algorithm we then also now first "
    "next finally simply only thus therefore <X>",
    "NOUN": "users? caches? files? subsets? sets? groups? pairs? index indices rows? columns? "
    "packets? subfiles? integers? tuples? vectors? labels? multicast such given possible fixed "
    "particular arbitrary general of with where",
    "CHOICE": "<variable> <number> <indexed> first last next consecutive adjacent neighbou?ring "
    "same equal identical differ[a-z]* disjoint prime smallest largest least most lowest highest "
    "contain[a-z]* includ[a-z]* belong[a-z]* leaders? active cyclic[a-z]* two three only "
    "random[a-z]*",
    "PART": "half halves third quarter part portion fraction one two three some most any either "
    "complement inverse",
    "COUNT": "<letter> <number> <math> two three several",
    "OFTEN": "twice thrice repeated repeats duplicated? once_per_user with_probability at_random "
    "randomly xored_together truncated punctured partially",
    "EXCEPT": "apart_from aside_from save_for omitted dropped deleted nearly_every which_must "
    "up_to_(?:rotation|cyclic|shifts?|symmetry)",
    "WHOLE": "copy each all set collection family list consists? consisting up form concatenation "
    "means terms transmission broadcast delivery placement contents? size choice",
    "MESSAGE": "following messages? signals?",
    "SUBFILE": "subfiles? packets? xors? sums?",
    "GOES_ON": "by define let then so thus hence therefore and to we the each every user server it "
    "its do as for in there during index store cache over on via through be is are while send "
    "transmit take consider form compute can will must has have now [a-z-]+s "
    "(?!only|random|cyclic|uniform)[a-z]+ly",
    "PARTICIPLE": "[a-z]+ing [a-z]+ed",
    "REFERENCE": "chapter section lines? fig figure eq equation problem exercise example case step "
    "construction lecture slide theorem lemma phase stage slot round vol no page",
    "INDEXED": "to at serves those file row column group set subset slot round",
    "DEMAND": "demands? requests? vector",
    "ALTERS": "for only first last per up_to replac[a-z]* shift[a-z]* index indices ignor[a-z]*",
}
"""Regular expressions for words, in which an underscore is a space."""
LISTS["VERB"] = f"{LISTS['SENDS']} {LISTS['SEND']} {LISTS['STORES']} sending <sender> <owner>"

ASIDES = [
    "REFERENCE STOP? <number> (?:DASH+ <number>)?",
    "BRACKET <number> (?:COMMA <number>)* BRACKET",
    "PIECE DASH? th <math>?",
    "(?:set|subset|pair|group|<range>) (of the? users)",
    "(?:any|every|each) (two) USER",
    "(?:to|for|at|serves|serve|match|picks one|pairs|pair up|with|among|between) (THE* USER)",
    "(?:sends|send|reveal|reveals) (?:its|their) DEMAND",
    "where PIECE (?:is the|are the|denotes|denote) (?:(?!CHOICE) WORD|PIECE)*+ (?=STOP|$)",
]
"""No rule sees these. Where one has a group, only that is taken out."""

DESCRIPTIONS = [
    "(<math>) (?:USER|SUBFILE)",
    "USER (<variable>)",
    "(?:USER|INDEXED) (?:in|inside|of) (<variable>|<indexed>)",
    "INDEXED (<variable>|<indexed>)",
    "DEMAND ((?:COMMA? PIECE)+)",
    "(?:the|into|total of|fraction|size|length) (<math>)",
    "(<math>) (?:array|matrix|pda)",
]
"""The mathematics in these only says what something is called, or how large it is."""


class Rule(NamedTuple):
    """The last group of its `pattern` is what it objects to, as it does in the `example`."""

    example: str
    pattern: str
    sentence: str


_WHO = "it is not clear who sends. Write the server sends, or user j sends."
_GETS = "this may say what a user gets, and not what is sent."
_CHANGES = "{} may change the formula, but is not read."
_NARROWS = "{} may narrow the range, but is not read. Write a condition."
_CHOOSES = "{} may choose a case, but is not read. Write a condition."
_UNSENT = "^(?!ANY* (?:SENDS|SEND|sending|sent|<sender>) ANY* <X>) ANY*"

FOR_MESSAGES = [
    Rule(
        "the first member of <variable> then sends <X>",
        "USER (?:(?!SERVER|we|SEMICOLON|<sender>) ANY)*? (SENDS)",
        _WHO,
    ),
    Rule(
        "a user has to send <X>",
        "USER (?:(?!SERVER|we|and|by|is|STOP|FORMULA) ANY)*? is? (?<!the_) (SEND|SENDING) (?!of)",
        _WHO,
    ),
    Rule(
        "a user chosen by the server sends <X>",
        "(USER (?:PARTICIPLE|chosen) by) the WORD? SERVER SENDS",
        _WHO,
    ),
    Rule("a user sent <X>", "USER (sent)", _WHO),
    Rule("the leader's signal is <X>", "(USERS_OWN) (?:MESSAGE|transmission)", _WHO),
    Rule(
        "<X> is sent by somebody",
        "SENT (?:to ANY)? (by|from) (?!means|<X>|WORD{0,2} SERVER)",
        _WHO,
    ),
    Rule(
        "somebody sends <X>",
        "^(?!ANY* SERVER) ANY* (?!NO_SUBJECT|STOP) (ANY) (?:sends|transmits|broadcasts)",
        _WHO,
    ),
    Rule("one of <sender> <X>", "(of|or|of user* <range>) <sender>", _WHO),
    Rule(
        "a user <range> <sender> <X>",
        "(?<!for_) (a|an) WORD? user+ <range> STOP? (?:<sender>|user <variable> SENDS)",
        _WHO,
    ),
    Rule("<sender> the server <X>", "<sender> to? (the? SERVER)", _WHO),
    Rule("the signal from user <variable> is <X>", "(from USER)", _WHO),
    Rule("somebody decodes <X>", f"{_UNSENT} (DECODES) (?:WORD|STOP)* <X>", _GETS),
    Rule("each user needs <X>", f"{_UNSENT} USER (?:(?!we) ANY)* (NEEDS) WORD* COMMA? <X>", _GETS),
]
"""These are for a sentence that has a message."""

FOR_ALL = [
    Rule(
        "the server stores <Z>",
        "server (STORES) FORMULA",
        "the server has no cache. Write user k stores, or the server sends.",
    ),
    Rule(
        "the server sends <Z>", "(SENDS|<sender>) <Z> (?!to)", "this is defined here, and not sent."
    ),
    Rule(
        "the server sends a hash of <X>",
        "VERB WORD* (?!WHOLE) ((?:WORD|PIECE) of) THE* (?:WORD? MESSAGE COMMA?)? FORMULA",
        _CHANGES,
    ),
    Rule(
        "half of each subfile is enough : <X>",
        "(PART of) THE* (?:WORD? (?:MESSAGE|SUBFILE) WORD{0,2} COMMA?)? FORMULA",
        _CHANGES,
    ),
    Rule("<owner> everything outside <Z>", "VERB WORD* (from|outside|and) FORMULA", _CHANGES),
    Rule(
        "<owner> at most <Z>",
        "VERB WORD*? (half|either|at most|at least|every other|possibly|partly) WORD* FORMULA",
        _CHANGES,
    ),
    Rule(
        "<X> is sent twice", "FORMULA (?:(?!and) ANY)*? (OFTEN|COUNT times|COUNT copies)", _CHANGES
    ),
    Rule("with probability <math> we send <X>", "(OFTEN|COUNT copies) ANY*? FORMULA", _CHANGES),
    Rule(
        "for each prime user <range>",
        "(?:each|every|all|any) NOUN*+ (?!THE) "
        "((?:(?!VERB|for) (?:WORD|PIECE|DASH)){1,3}?) NOUN* <range>",
        _NARROWS,
    ),
    Rule("for one user <range>", "((?:one|some|no) user|the CHOICE) user* <range>", _NARROWS),
    Rule("<range> , apart from the last", "(EXCEPT)", _NARROWS),
    Rule("<range> in a parallel class", "<range> (to which|in (?:a|an) (?!WORD? order))", _NARROWS),
    Rule("<range> , intervals only ,", "<range> COMMA WORD{1,2} (only) COMMA", _NARROWS),
    Rule(
        "the oldest user <range>",
        "(?:the|a|an|for) (?!NOUN|THE|VERB) (WORD) user+ <range>",
        _NARROWS,
    ),
    Rule("<range> containing the leader", "<range> (?!GOES_ON) (WORD)", _NARROWS),
    Rule(
        "let <range> be a set of consecutive users",
        "<range> (?:be|is|are|in|as|for|has|have|over|on) WORD*? (CHOICE)",
        _NARROWS,
    ),
    Rule(
        "<range> , starting with the first",
        "<range> COMMA (?:which|with|where|in|of|for|PARTICIPLE) WORD*? (CHOICE)",
        _NARROWS,
    ),
    Rule(
        "<range> , provided that it helps",
        "<range> COMMA? (containing|contains|including|includes|having|whose|that|only|or|provided)"
        "(?!is)",
        _NARROWS,
    ),
    Rule("<range> , <range> respectively", "<range> COMMA <range> COMMA? (respectively)", _NARROWS),
    Rule(
        "if all demands are equal , <X>",
        "(if|when|whenever|provided|long as|only for|in case) WORD*? (?:CHOICE|PIECE)",
        _CHOOSES,
    ),
    Rule(
        "for the first pair , <X>",
        "(the (?:first|next|last)) PIECE? (?:USER|cache|caches|pair|<sender>)",
        _CHOOSES,
    ),
]
