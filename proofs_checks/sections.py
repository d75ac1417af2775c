"""The headings under which `sevi verify` groups the claims."""

RESULTS = "The paper's results"
FINDINGS = "Further findings"
SUPPORT = "Supporting lemmas"
CITED = "Textbook facts"
