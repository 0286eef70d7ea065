"""What to say of a key or a word that is not known."""

import re
from collections.abc import Iterable

from workbench.core.errors import suggestion

# By a pattern for its names, with no separators: what the workbench lacks.
_LACKING = {
    r"designeffect|deff": "a stated design effect; a section `clusters` gives its own",
    r".*equivalence.*|tost|(lower|upper)margin|margin(lower|upper)": (
        "equivalence trials, only non-inferiority with one margin"
    ),
    r"fishers?(exact)?(test)?": "Fisher's exact test",
    r".*blinded.*": "blinded re-estimation, only that in a promising zone",
    r"covariates?|adjust(ed|ment)?(for)?|ancova|rsquared": "adjustment for covariates",
    r"(interim|intermediate|surrogate)(outcome|endpoint)": "another outcome at the interim looks",
    r"paired.*|repeatedmeasures|mmrm|periods|washout": "paired, crossover or repeated measurements",
    r"priors?|bayes(ian)?|posterior.*|assurance": "Bayesian designs, or assurance",
    r"competing(risks?|hazard|events?)": "competing risks",
}
_OF_CLUSTERS = r"icc|.*cluster.*|steppedwedge"


def hint(word: str, known: Iterable[str]) -> str:
    bare = re.sub(r"\W|_", "", word[:100].lower())
    known = list(known)
    if re.fullmatch(_OF_CLUSTERS, bare) and not {"icc", "clusters", "stepped-wedge"} & set(known):
        return "a cluster trial has a section `clusters`, with count, size, icc and layout"
    for pattern, what in _LACKING.items():
        if re.fullmatch(pattern, bare):
            return f"the workbench does not offer {what}"
    return suggestion(word, known)
