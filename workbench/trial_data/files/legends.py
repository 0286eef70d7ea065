"""What a column's name or description says that its codes mean."""

import re

_CODE = r"(?<![\w.])(?P<code>-?\d+)"
_WORDS = r"(?P<words>(?:\d+-)?[^\W\d][^,;=:()\[\]]*?)"
_END = r" *(?=[,;)\]]|$)"
_CODE_FIRST = re.compile(rf"{_CODE} *[=:] *{_WORDS} *(?=[,;)\]]|$|-?\d+ *[=:])")
_CODE_LAST = re.compile(rf"{_WORDS} *= *{_CODE}(?![\w.])")
_NO_SIGN = re.compile(rf"(?<=[(\[,;:]) *{_CODE}(?: *[-–] *| +){_WORDS}{_END}")


def legend_in(text: str) -> dict[int, str]:
    """From "(0 = dead)", "(dead = 0)" or "(0 dead, 1 alive)"; but "(28 days)" is none."""
    unquoted = re.sub(r"""["“”]|(?<!\w)['‘]|['’](?!\w)""", "", text)
    for form, fewest in ((_CODE_FIRST, 1), (_CODE_LAST, 1), (_NO_SIGN, 2)):
        legend = {int(each["code"]): each["words"] for each in form.finditer(unquoted)}
        if len(legend) >= fewest:
            return legend
    return {}
