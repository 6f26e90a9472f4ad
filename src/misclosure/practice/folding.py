"""Texts that open one at a time, with no kernel: hints, and the steps of a solution."""

from collections.abc import Mapping, Sequence


def nested(texts: Mapping[str, str]) -> str:
    """Each text under its title, folded inside the one before."""
    opened = [f"<details><summary>{title}</summary>\n\n{text}\n\n" for title, text in texts.items()]
    return "".join(opened) + "</details>" * len(texts)


def step_by_step(steps: Sequence[str], explanation: str) -> str:
    """A worked solution, in which the student can find where their own working leaves it."""
    if not steps:
        return explanation
    texts = {f"Step {number} of {len(steps)}": step for number, step in enumerate(steps, 1)}
    if explanation:
        texts["Why it is done so"] = explanation
    advice = "Open one step at a time. Stop where your own working differs, and go on by yourself."
    return f"{advice}\n\n{nested(texts)}"
