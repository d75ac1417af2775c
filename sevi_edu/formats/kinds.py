"""What a text file holds, judged by its opening and not by its name."""

import re
from enum import Enum

from sevi_edu.formats.source import Source

_OPENING = 20_000


class Kind(Enum):
    """Each value completes the sentence "this is …"."""

    NFG = "a Gambit game"
    EFG = "a Gambit game tree (.efg); export it from Gambit as a strategic game (.nfg)"
    GBT = "a Gambit workbook (.gbt); export it from Gambit as a strategic game (.nfg)"
    MARKUP = "a web page or XML; download the raw file, or save the table as CSV"
    POINTER = "a Git LFS pointer, not the data; fetch it with git lfs pull"
    FLOWS = "a TNTP flow file, which holds a solution"
    NODES = "a TNTP node file, which holds coordinates"
    TRIPS = "a TNTP trips file"
    NETWORK = "a TNTP network"
    OTHER = "a table"


# The first match decides. Flow files may carry a network's metadata, so they come before it.
_PATTERNS = {
    # The second form is a header that is damaged or cut short, and deserves a message about that.
    Kind.NFG: r"^ *+NFG\s++[0-9]++\s++[A-Z]\s*+[\"“{]|\A\s*+NFG\s(?:[^{]*+\{|.*+\s*+\Z)",
    Kind.EFG: r"^ *+EFG\s++[0-9]++\s++[A-Z]\s*+[\"“{]",
    Kind.GBT: r"<gambit:document",
    Kind.MARKUP: r"\A\s*+<(?:!doctype|html|\?xml|table)",
    Kind.POINTER: r"\Aversion https://git-lfs",
    Kind.FLOWS: r"^[~ ]*+(?:from|tail) ++(?:to|head)[ :]++(?:volume|flow)\b",
    Kind.NODES: r"^[~ ]*+node(?:_?id)? ++x ++y *+;",
    Kind.TRIPS: r"^ *+(?:<TOTAL OD FLOW>|origin *+[0-9]++\s++[0-9]++ *+:)",
    Kind.NETWORK: r"^ *+<(?:NUMBER OF (?:LINKS|NODES)|FIRST THRU NODE)>",
}


def kind_of(source: Source) -> Kind:
    opening = source.text[:_OPENING].replace("\t", " ")
    for kind, pattern in _PATTERNS.items():
        if re.search(pattern, opening, re.IGNORECASE | re.MULTILINE):
            return kind
    return Kind.OTHER
