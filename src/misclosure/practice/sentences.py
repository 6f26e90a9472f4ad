"""What a check says of each finding. No code reads these words, so they may be changed freely."""

# By the kind of finding. Braces stand for its details, and {mistake} for the verdict's mistakes.
SENTENCES = {
    # An author's own words: a mistake that the exercise declares, or what its validator said.
    "declared": "{text}",
    "authors_remark": "{text}",
    # Any answer
    "two_slips": "You get this value with two slips. {first} {second}",
    "unusual": "Not right, and not one of the usual slips. Go through your working again.",
    "transposed": "Rows and columns have changed places.",
    "give": "Give {form}.",
    "set_has_no_order": "The order matters here, and a set has none. Use square brackets.",
    "follows": "right, given your {causes}. Correct `{first}`, then work this again.",
    "follows_trivially": (
        "This follows from your {causes}, but so plain a value leaves this step nothing to work "
        "out. It earns no mark until you correct that."
    ),
    # Numbers
    "sign": "The size is right but the sign is reversed. Check what is taken from what.",
    "sign_too": "The sign is reversed too.",
    "some_signs": "The sign is reversed in {places} (counting from 1). The rest is right.",
    "unit": "This looks like {used}. The answer is asked for in {asked}.",
    "d_mmss": (
        "This looks like minutes and seconds written after the point, as 51.0232 for 51°02′32″. "
        'Type such an angle in quotes, as `"51 02 32"`.'
    ),
    "upside_down": "You get this value if you take the ratio upside down.",
    "swapped": "You get this value if two neighbouring digits change places. Check {place}.",
    "swapped_or": (
        "Two causes fit this value. First, two neighbouring digits may have changed places, so "
        "compare it with your working. If it is typed as you worked it out, here is the other. "
        "{other}"
    ),
    "impossible": "This is impossible: such a value is never {side} {limit}. {mistake}",
    "order": "These are the right numbers in another order.",
    "not_finite": "This holds `nan` or `inf`: look for a division by zero or a negative root.",
    "shape": "This is {shape}; give {form}.",
    "decimal_comma": (
        "This is {shape}; give {form}. Python reads `1,5` as two numbers: the decimal sign is a "
        "point."
    ),
    "close": (
        "Close, but not close enough. Carry one more decimal through your working; if that does "
        "not help, check your formula."
    ),
    "one_right": "1 of the {count} numbers is right. Look again at {places} (counting from 1).",
    "some_right": (
        "{good} of the {count} numbers are right. Look again at {places} (counting from 1)."
    ),
    "not_numbers": "This should hold only numbers, with no symbol, in rows of equal length.",
    "bad_angle": "{typed} {problem}.",
    "other_unit": "{typed} does not fit: the answer is asked for in {asked}.",
    "no_unit": "{typed} does not fit: the answer has no unit.",
    # Choices
    "not_this_order": "Not this order.",
    "not_this_option": "Not this option.",
    "incomplete": "What you chose applies, but the list is not complete.",
    "not_these_options": "Not this set of options. Go through each of them again.",
    "does_not_apply": "At least one of your options does not apply.",
    # Answers with many right forms
    "needs": "This is checked against your `{name}`, so answer that first.",
    "validator_failed": "The check could not read this ({error}). Give {form}.",
    # Expressions
    "not_sympy": "SymPy cannot read this: {error}.",
    "not_evaluable": "This does not evaluate to numbers. Give {form}.",
    "stray_symbols": "The result should not depend on {symbols}.",
    "expression_shape": "This has the wrong shape. Give {form}.",
    "expression_sign": "Right but for the sign.",
    "factor": "Right but for a constant factor.",
    "not_equivalent": (
        "Not equivalent to the right result. Try both on a simple case that you know."
    ),
    # Functions
    "not_a_function": "This should be a function, defined with `def`.",
    "no_return": "Not answered yet: it must `return` its result.",
    "trial": (
        "It is right on {good} of {count} test inputs. To try it, paste this into a cell:"
        "\n\n```python\n{call}\n```\n\n{outcome}"
    ),
    "trial_with_mistake": (
        "{mistake} To try it, paste this into a cell:\n\n```python\n{call}\n```\n\n{outcome}"
    ),
    # Grading
    "check_failed": "The check could not read this.",
    "crash": "It crashed Python.",
    "endless_loop": "It did not finish in {seconds} s.",
}
