"""Patterns and formats work on characters, not on bytes, as Python's do."""

import itertools
import re

WORDS = ["Zürich", "Köln-Süd", "東京都", "aääb", "😀x", "a.b"]


def test_patterns_agree_with_python(ampl):
    atoms = [".", "ä", "a", "[äöü]", "[^ä]", "[ä-ü]", "[a-z]", "[京-]", r"\."]
    pieces = [atom + repeat for atom in atoms for repeat in ("", "+", "*", "?")]
    patterns = [*pieces, *(f"^{p}." for p in pieces), *(f"{p}.$" for p in pieces)]
    script, expected = "", []
    for word, pattern in itertools.product(WORDS, patterns):
        script += f"print match('{word}', '{pattern}'), sub('{word}', '{pattern}', '<&>');\n"
        found = re.search(pattern, word)
        replaced = re.sub(pattern, r"<\g<0>>", word, count=1)
        expected.append(f"{found.start() + 1 if found else 0} {replaced}")
    assert ampl.printed(script).splitlines() == expected


def test_an_empty_match_steps_over_a_whole_character(ampl):
    for word in WORDS:
        assert ampl.printed(f"print gsub('{word}', 'q*', '|');") == f"|{'|'.join(word)}|\n"


def test_widths_and_precisions_count_characters(ampl):
    for word, digits in itertools.product(WORDS, (0, 1, 2, 20)):
        assert ampl.printed(f"printf '[%5.{digits}s]', '{word}';") == f"[{word:>5.{digits}}]"
