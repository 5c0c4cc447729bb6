"""FlatZinc as text, and what its predicates mean, for comparing with enumeration."""

import ast
import math
import operator
import re


def literal(value):
    if isinstance(value, list):
        return f"[{', '.join(map(literal, value))}]"
    if isinstance(value, frozenset):
        return f"{{{', '.join(map(str, sorted(value)))}}}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def value_of(text):
    text = re.sub(r"array\dd\(.*?(\[.*\])\)", r"\1", text).replace("{}", "set()")
    value = ast.literal_eval(text.replace("true", "True").replace("false", "False"))
    return frozenset(value) if isinstance(value, set) else value


def answer_of(output):
    """The solutions, each a dictionary, and the line that ends them."""
    *blocks, status = re.sub("%.*\n", "", output).split("----------\n")
    return [
        {name: value_of(text) for name, text in re.findall(r"^(\w+) = (.*);$", block, re.M)}
        for block in blocks
    ], status.strip()


def div(a, b):
    return math.trunc(a / b) if b else None


def power(a, b):
    return a**b if b >= 0 else div(1, a**-b)


def element(index, items):
    return items[index - 1] if 1 <= index <= len(items) else None


def dot(weights, items):
    return sum(weight * item for weight, item in zip(weights, items, strict=True))


def function(compute):
    """The relation whose last argument is the function's value, which is None where it has none."""
    return lambda *arguments: compute(*arguments[:-1]) == arguments[-1]


def linear(compare):
    return lambda weights, items, limit: compare(dot(weights, items), limit)


def first_case(conditions, results):
    return results[conditions.index(True)]


# The kinds of the arguments, and the meaning. b, i and s are a bool, an int and a set. A capital
# letter is an array of two such, K of two constant ints, and C of a condition and then `true`.
PREDICATES = {
    "bool_eq": ("bb", operator.eq),
    "bool_ne": ("bb", operator.ne),
    "bool_not": ("bb", operator.ne),
    "bool_le": ("bb", operator.le),
    "bool_lt": ("bb", operator.lt),
    "bool_and": ("bb", operator.and_),
    "bool_or": ("bb", operator.or_),
    "bool_xor": ("bb", operator.xor),
    "bool2int": ("bi", operator.eq),
    "array_bool_and": ("B", all),
    "array_bool_or": ("B", any),
    "array_bool_xor": ("B", lambda items: sum(items) % 2 == 1),
    "bool_clause": ("BB", lambda positive, negative: any(positive) or not all(negative)),
    "int_eq": ("ii", operator.eq),
    "int_ne": ("ii", operator.ne),
    "int_le": ("ii", operator.le),
    "int_lt": ("ii", operator.lt),
    "int_ge": ("ii", operator.ge),
    "int_gt": ("ii", operator.gt),
    **{
        f"{kind}_lin_{name}": (f"K{kind[0].upper()}i", linear(getattr(operator, name)))
        for kind in ("bool", "int")
        for name in ("eq", "ne", "le", "lt")
    },
    "int_plus": ("iii", function(operator.add)),
    "int_minus": ("iii", function(operator.sub)),
    "int_times": ("iii", function(operator.mul)),
    "int_div": ("iii", function(div)),
    "int_mod": ("iii", function(lambda a, b: a - b * div(a, b) if b else None)),
    "int_pow": ("iii", function(power)),
    "int_abs": ("ii", function(abs)),
    "int_min": ("iii", function(min)),
    "int_max": ("iii", function(max)),
    "array_int_minimum": ("iI", lambda least, items: least == min(items)),
    "array_int_maximum": ("iI", lambda most, items: most == max(items)),
    "array_int_element": ("iKi", function(element)),
    "array_var_int_element": ("iIi", function(element)),
    "array_bool_element": ("iBb", function(element)),
    "array_var_bool_element": ("iBb", function(element)),
    "array_set_element": ("iSs", function(element)),
    "array_var_set_element": ("iSs", function(element)),
    "set_in": ("is", lambda item, members: item in members),
    "set_card": ("si", function(len)),
    "set_eq": ("ss", operator.eq),
    "set_ne": ("ss", operator.ne),
    "set_subset": ("ss", operator.le),
    "set_superset": ("ss", operator.ge),
    "set_le": ("ss", lambda a, b: sorted(a) <= sorted(b)),
    "set_lt": ("ss", lambda a, b: sorted(a) < sorted(b)),
    "set_union": ("sss", function(operator.or_)),
    "set_intersect": ("sss", function(operator.and_)),
    "set_diff": ("sss", function(operator.sub)),
    "set_symdiff": ("sss", function(operator.xor)),
    "fzn_if_then_else_var_int": ("CIi", function(first_case)),
    "fzn_if_then_else_var_bool": ("CBb", function(first_case)),
    "fzn_count_eq": ("Iii", function(list.count)),
    "fzn_all_different_int": ("I", lambda items: len(set(items)) == len(items)),
    "fzn_lex_less_int": ("II", operator.lt),
    "fzn_circuit": ("I", lambda successors: successors == [2, 1]),
    "fzn_inverse": ("II", lambda f, g: f == g and sorted(f) == [1, 2]),
    "fzn_disjunctive_strict": (
        "II",
        lambda s, d: min(d) >= 0 and (s[0] + d[0] <= s[1] or s[1] + d[1] <= s[0]),
    ),
}


def holds(name, arguments):
    if name in PREDICATES:
        return PREDICATES[name][1](*arguments)
    base, form = name.rsplit("_", 1)
    truth = holds(base, arguments[:-1])
    return truth == arguments[-1] if form == "reif" else truth or not arguments[-1]
