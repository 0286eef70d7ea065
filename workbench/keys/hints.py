"""What to say of a key or a word that is not known."""

import re
from collections.abc import Iterable

from workbench.core.errors import suggestion

# Each is by a pattern for its names, with no separators.

# What the workbench lacks, and the nearest thing that it has.
_ABSENT = {
    r"competing.*|finegray|cumulativeincidence|subdistribution.*": (
        "competing risks",
        "method: survival, with the other causes as dropout, for the cause-specific hazard",
    ),
    r"win(ratio|odds)|finkelstein.*|netbenefit|hierarchicalcomposite": (
        "a win ratio",
        "method: ordinal, for ranked categories",
    ),
    r".*enrich.*|(sub)?populationselection": (
        "enrichment",
        "hypotheses, one of them confined to a population",
    ),
    r"(response)?adaptive(randomi[sz]ation|allocation)|responseadaptive|rar": (
        "response-adaptive randomisation",
        "arms, which are dropped at a futility bound",
    ),
    r"(interim|intermediate|surrogate)(outcome|endpoint)": (
        "another outcome at the interim looks",
        "design.futility, on the final outcome",
    ),
    r"covariates?|adjust(ed|ment)?(for)?|rsquared": (
        "a model of several covariates",
        "baseline_correlation for means, and otherwise design_effect: 1 − R²",
    ),
    r"washout|carryover|williams.*|replicatedesign|scaled.*|[ra]?sabe|abel": (
        "more of a crossover than two periods with no carry-over",
        "method: crossover-means",
    ),
    r"mcnemar.*|pairedproportions": (
        "McNemar's test",
        "method: one-proportion, among the discordant pairs",
    ),
    r"barnard.*|boschloo.*": ("an unconditional exact test", "test: fisher, or simulation.repair"),
    r"dosefinding|crm|boin|mcpmod": ("dose finding", "arms, with one for each dose"),
}
# What it has under another name: the keys that would show that this is the place, and where it is.
_ELSEWHERE = {
    r"icc|.*cluster.*|steppedwedge": (
        {"icc", "clusters", "stepped-wedge"},
        "a cluster trial has a section `clusters`, with count, size, icc and layout",
    ),
    r".*equivalence.*|tost|(lower|upper)margin|margin(lower|upper)": (
        {"bioequivalence"},
        "equivalence is two limits in endpoint.null_difference or null_ratio, such as [0.8, 1.25]",
    ),
    r"ancova": ({"ancova"}, "that is method: two-means, with baseline_correlation"),
    r"repeatedmeasures|mmrm": ({"repeated-measures"}, "that is method: repeated-means"),
    r"paired(t)?(test)?|pairedmeans": (set(), "that is method: one-mean, on the differences"),
    r"fishers?(exact)?(test)?": ({"fisher"}, "that is method: two-proportions, with test: fisher"),
    r"mannwhitney.*|wilcoxon.*|ranksum.*": (
        {"wilcoxon"},
        "that is method: two-means, with test: wilcoxon",
    ),
    r"coprimary.*": ({"co-primary"}, "that is hypotheses, with design.multiplicity: all"),
    r"bayes(ian)?|posterior.*": (
        {"bayesian", "posterior"},
        "a Bayesian rule is design.efficacy: {posterior: 0.99}",
    ),
    r"designeffect|deff": ({"design_effect"}, "an endpoint with two arms takes design_effect"),
}


def hint(word: str, known: Iterable[str]) -> str:
    bare, known = re.sub(r"\W|_", "", word[:100].lower()), list(known)
    for pattern, (here, where) in _ELSEWHERE.items():
        if re.fullmatch(pattern, bare) and here.isdisjoint(known):
            return where
    for pattern, (what, nearest) in _ABSENT.items():
        if re.fullmatch(pattern, bare):
            return f"the workbench does not offer {what}; the nearest thing is {nearest}"
    return suggestion(word, known)
