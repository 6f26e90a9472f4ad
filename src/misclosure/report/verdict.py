"""A report's verdict: what the misclosures and the tests say, in a few sentences."""

from misclosure.report.observation_sections import place, subject
from misclosure.report.results import Results
from misclosure.report.sections import Section

_TITLE = "Verdict"


def verdict_section(results: Results) -> Section:
    sentences = []
    if doubts := results.origin.doubts:
        sentences = ["CHECK THE INPUT FIRST. The tests cannot show that a file was read rightly."]
        sentences += [f"Warning: {doubt}" for doubt in doubts]
    if not results.adjustment.dof:
        sentences.append("There is no redundancy, so nothing is checked or can be tested.")
        return Section(_TITLE, sentences)
    sentences += [_misclosures(results), _global(results), _snooping(results), _unchecked(results)]
    if results.uncertain:
        sentences.append("The control stays fixed. The tests and σ̂₀ allow for its errors.")
    return Section(_TITLE, [sentence for sentence in sentences if sentence])


def _misclosures(results: Results) -> str:
    if not (listed := results.misclosures):
        return ""
    if not (beyond := sum(not entry["passed"] for entry in listed)):
        return "Misclosures passed: none is beyond its permissible value."
    if "among_worst" in listed[0]:  # picked from so many that chance alone fails some
        return (
            f"Misclosures beyond their permissible values: {beyond} of the worst {len(listed)}. "
            "A large network always has some, so judge it by the tests."
        )
    return f"Misclosures FAILED: {beyond} of {len(listed)} beyond the permissible value."


def _global(results: Results) -> str:
    test, ratio = results.global_test, results.sigma0_ratio
    if test is None or ratio is None:
        return ""
    verdict = "passed"
    if not test["passed"]:
        size = "larger" if ratio > test["upper"] else "smaller"
        verdict = f"FAILED: the residuals are {size} than the assumed precision allows"
    sentence = (
        f"Global test {verdict}. The estimated σ̂₀ is {ratio:.3f} times the assumed σ₀; the "
        f"{100 * (1 - test['alpha']):g} % bounds are {test['lower']:.3f} and {test['upper']:.3f}."
    )
    if results.a_priori and not test["passed"]:
        sentence += " The standard deviations below use the assumed σ₀, so they are in doubt too."
    return sentence


def _snooping(results: Results) -> str:
    snooping = results.snooping
    limit, sizes = f"±{snooping.critical:.2f}", abs(snooping.values)
    if not (suspects := snooping.suspects):
        return f"Data snooping passed: no test value is beyond {limit}."
    if results.origin.is_mirrored:
        return "Data snooping FAILED, but in a mirror image it says nothing of one observation."
    tied = [i for i in suspects if sizes[i] > sizes[suspects[0]] * (1 - 1e-6)]
    owners = _named(results, tied[0])
    if len(tied) > 1:
        owners += f", and equally to {len(tied) - 1} more that no test can tell from it"
    return (
        f"Data snooping FAILED: test values beyond {limit} are marked *, {len(suspects)} in "
        f"all. The largest, {sizes[tied[0]]:.2f}, belongs to {owners}. One blunder raises its "
        "neighbours' values too, so deal with one at a time."
    )


def _unchecked(results: Results) -> str:
    measured = (results.listed & ~results.snooping.checked)[: len(results.network.observations)]
    if not (unchecked := measured.nonzero()[0].tolist()):
        return ""
    named = [_named(results, index) for index in unchecked[:3]]
    if len(unchecked) > 3:
        named.append(f"{len(unchecked) - 3} more")
    return f"Nothing checks {' or '.join(named)}. A blunder or a misspelt name there goes unseen."


def _named(results: Results, index: int) -> str:
    return f"the {subject(results, index)} ({place(results, index)})"
