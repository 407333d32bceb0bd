"""The closed lists of English that a sheet may use. Nothing else is interpreted.

In a pattern, `a|b` is one of two words, `[...]` may be left out, and `<name>` is another pattern
or a slot of names.py. Case does not matter.
"""


def _words(text: str) -> list[str]:
    return text.split()


PARTS = {
    "user": "user|receiver|device|client|node|rx|ue|用户|ユーザー|ユーザ",
    "mirror": "mirror|relay",
    "cache": "cache|helper|缓存",
    "server": "[the] server|base_station",
    "node": "<user>|<mirror>",
    "also": "[also|then|now|first|next|finally|only|simply|thus|therefore|will|can]",
    "stores": "<also> stores|caches|holds|has|contains|keeps|store|cache|has_cached|has_stored"
    "|cached|stored",
    "sends": "<also> sends|transmits|broadcasts|multicasts|forwards|relays|delivers|send|transmit"
    "|broadcast|multicast|deliver",
    "requests": "requests|wants|demands|asks_for|request|want|demand|ask_for|requested",
    "reads": "reads|accesses|is_connected_to|connects_to|has_access_to|can_access|can_read",
    "are": "[is|are|be|contains|contain|holds|stores|consists_of] [given_by] [as_follows]",
    "how many": "[a|one|two|three|four|five|six] [single]",
    "coded": "[coded|uncoded] [multicast|broadcast|group]",
    "subfiles": "subfile|subfiles|packet|packets|file|files|content|contents|piece|pieces",
    "messages": "message|messages|signal|signals|transmission|transmissions|packet|packets|xors",
    "things": "[following] <how many> <coded> <subfiles>|<messages>|set|xor",
    "these": "[the|these] [<things>] [following] [as_follows]",
    "sent": "sent|transmitted|broadcast|delivered",
    "stored": "stored|cached",
    "contents": "cache_content|cache_contents|cache|caches|content|contents|placement",
    "demand": "demand|demands|request|requests|需求|要求",
    "the demand": "[the|a] [user|users'] <demand> [vector|pattern] [is|are|be]",
    "step": "message|msg|signal|transmission|broadcast|slot|time_slot|time|step|packet|round|tx",
    "addressee": "<user> <number>|<index>",
    "to": "[to <addressee>|<mirror to>|all|all_users|the_users]",
    "mirror to": "<mirror> <number>",
}
"""What the phrases share. An underscore is a space within one choice."""

PHRASES = [
    # A cache.
    ("stores", "<who> [<own cache>] <stores> <these>"),
    ("stores", "<who> 's|’s <contents> <are> <these>"),
    ("stores", "[the] <contents> of|at|for|in <who> [<own cache>] <are> <these>"),
    ("stores", "[the] [<subfiles>] <stored> [<subfiles>] by|at|of <who> <are>"),
    ("stores", "<who> is <before a term>"),
    ("cache", "<cache> <subject> [<stores>] <are> <these>"),
    ("cache", "[the] <contents> of|in <cache> <subject> <are> <these>"),
    ("node", "<who> [<own cache>]"),
    ("reads", "<who> <reads> [the] [cache|caches|helper|helpers] <caches>"),
    # A sender.
    ("sends", "<who> <sends> <to> <these>"),
    ("sends", "<who> <arrow> <anyone> <point>"),
    ("sends", "[[the] <coded> <messages>] [<sent>] by|from <who> <point>"),
    ("sends", "[the] <coded> <messages> <sent> by <who> <are>"),
    ("server", "<server> [<sends> <to> <these>]"),
    ("server", "<server> <arrow> <anyone> <point>"),
    ("server", "[[the] <coded> <messages>] [<sent>] by|from <server> <point>"),
    ("server", "[the] <coded> <messages> <sent> by <server> <are>"),
    # A demand.
    ("demand", "<the demand> <files>"),
    ("demand", "for <letters>"),
    ("wish", "<who> <requests> [the] [file] <file>"),
    ("wishes", "users|receivers <numbers> <requests> [the] [files] <file list> [<respectively>]"),
    ("any", "[for] any|every|each|all|an_arbitrary demand|demands [vector] [<any demand>]"),
    ("any", "any <point>"),
    # A message.
    ("label", "<step> <number>"),
    ("label", "to|for user|users <addressees> <point>"),
    ("label", "users <addressees> <point>"),
    ("label", "[the] subset|set|group [<set letter>] <set>"),
    # More of the same cache, or of the same delivery.
    ("stored", "[it] <stores> <these>"),
    ("stored", "[the] [cache] <contents> [phase] <are>"),
    ("sent", "[it|we] <sends> <these>"),
    ("sent", "[the] [following] [<sent>] <coded> <messages> [is|are] [<sent>] <are>"),
    ("sent", "[the] following is|are <sent>"),
    ("sent", "[the] delivery [phase] <are>"),
    ("sent", "sent"),
    ("sent afterwards", "is|are <sent> [by <server>] <full stop>"),
    ("addressees", "to [all] [the|both] users [<addressees>] [over the [shared] link] <full stop>"),
    # These only say that a phrase may follow.
    ("opener", "suppose|assume|say|given|note [that]"),
    ("opener", "[we|let_us] consider|take [the case [where|when|that|of|in_which]]"),
    ("opener", "if|when|let|for|with|on|under|each|every|the|while|whereas|is|are|fix"),
    ("opener", "then|now|next|first|finally|also|so|thus|hence|therefore|similarly|here|namely"),
    ("opener", "for_example|for_instance|e.g.|i.e.|that_is|in_this_case|in_addition|as_follows"),
    ("opener", "in the case of|that|where"),
    ("opener", "in|during [the] placement|delivery [phase]"),
    ("opener", "[the] case|example [<number>]"),
    ("opener", "<the demand> <before d>|<any demand>"),
]
"""Each phrase with what it says. Where several fit, the longest counts."""

LINKS = ("also", "first", "then", "next", "finally")
"""These openers may also stand between entries, as "and" may."""

STORING_OR_SENDING = (
    r"(?<!server )(?:stor(?:e|ing)|cach(?:ed|ing\b(?! s)|es\b(?! of))|keep|hold)"
    r"|sen[dt]|transmi|broadcast|multicast|deliver|forward"
)
ASKING = r"request|demand|want|ask|\bcase\b"
DECODING = r"decod|recover|reconstruct|obtain|need|miss|lack|know|\bgets?\b"
RESTRICTING = (
    r"\b(?:except|excluding|unless|otherwise|(?<!nothing )else|not|nobody|but|without|odd|even"
    r"|never(?! updat| chang)|almost(?= all| every)"
    r"|distinct|than|omits?|skips|discards|minus|plus|multiplied|drops(?! to)"
    r"|divided(?= by (?!the file)))\b"
)
DENYING = r"not|never|cannot|except|excluding|unless|other|instead"
LACKING = r"not (?:cached|stored)|uncached|missing|\black|except"
"""These six never give a text a meaning. They only make the reader doubt, and so refuse."""
NAMING_FILES = r"library|files are|(?:\d|two|three|four|five) files|files [A-H]\b"
"""Beside these, and no word of storing, sending or asking, a lone A is only a file's name."""
SENDING = (
    r"\b(?:sends?|sending|sent|transmit\w*|(?:broad|multi|uni)cast(?:s|ed|ing)?"
    r"|forwards?|delivers?|uploads?|shares|emits?|conveys?|communicates?|generates|exchanges?)\b"
)
USERS = (
    r"\b(?:users?|devices?|nodes?|clients?|receivers?|mirrors?|relays?|helpers?|members?|they)\b"
)
