"""Whose is each returned file? The platform's word decides, then the ID inside, then the name."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from misclosure.course.returns.keeping import keep
from misclosure.course.returns.naming import Namer
from misclosure.course.returns.reading import ReturnedNotebook, read_notebook
from misclosure.course.returns.stamps import Stamp
from misclosure.course.store.notes import OTHERS_NUMBERS, Note
from misclosure.course.store.record import Record

_IN_ANOTHERS_FILE = "ID in another's file"


@dataclass
class Matches:
    """The owners of a sheet's returned files.

    Files stand under their kept names: each student's, and nobody's. `notes` are by student,
    and `stamps` by kept name.
    """

    notebooks: dict[str, dict[str, ReturnedNotebook]]
    notes: dict[str, list[Note]]
    unmatched: dict[str, ReturnedNotebook] = field(default_factory=dict)
    stamps: dict[str, Stamp] = field(default_factory=dict)


def match(record: Record, notebooks: Mapping[str, ReturnedNotebook]) -> Matches:
    """Find the student to whom each returned file belongs."""
    matches = Matches({each: {} for each in record.names}, {each: [] for each in record.names})
    namer = Namer(record, [notebook.file for notebook in notebooks.values()])
    accounts = _accounts_by_id_inside(record, notebooks, namer)
    disputed: list[tuple[str, str, str]] = []
    for kept, notebook in notebooks.items():
        path, inside = notebook.file.name, record.find_student(notebook.student)
        if stamp := namer.stamp(path):
            matches.stamps[kept] = stamp
        if handed_in := namer.handed_in_by(path):
            # Of namesakes, the one whose ID is inside.
            possible = handed_in & {inside} or handed_in
            owner = next(iter(possible)) if len(possible) == 1 else None
            if inside and inside != owner:
                text = f"{path} was handed in by {owner or 'someone else'}, with this ID inside."
                matches.notes[inside].append(Note(_IN_ANOTHERS_FILE, private=text))
        elif not inside:
            owner = namer.owner(path)
        elif namer.is_ruled_out(path, inside):
            owner = None
            text = f"{path} has this ID inside, but is from an account that is not in the class."
            matches.notes[inside].append(Note(_IN_ANOTHERS_FILE, private=text))
        elif _account(stamp) and len(accounts[inside]) > 1:
            owner = None
            text = (
                f"{path} has this ID inside, as has a file from another account. Run `assign` "
                "again with a class list that has the platform's names and usernames."
            )
            matches.notes[inside].append(Note(_IN_ANOTHERS_FILE, private=text))
        elif len(senders := namer.senders(path)) == 1 and inside not in senders:
            disputed.append((kept, inside, senders.pop()))
            continue
        else:
            owner = inside
        (matches.notebooks[owner] if owner else matches.unmatched)[kept] = notebook
    _settle(disputed, notebooks, matches)

    # A file that was renamed to show its owner, and given again, is no longer a stray.
    placed = {
        notebook.file.content
        for own in matches.notebooks.values()
        for notebook in own.values()
        if not (namer.stamp(notebook.file.name) and namer.handed_in_by(notebook.file.name))
    }
    matches.unmatched = {
        kept: notebook
        for kept, notebook in matches.unmatched.items()
        if not notebook.file.content or notebook.file.content not in placed
    }
    return matches


def _account(stamp: Stamp | None) -> str:
    """What stays the same in the stamps of one person's files, from one assignment to the next."""
    return (stamp.name or stamp.id.rpartition("_")[2]) if stamp else ""


def _accounts_by_id_inside(
    record: Record, notebooks: Mapping[str, ReturnedNotebook], namer: Namer
) -> dict[str, set[str]]:
    """The accounts that may be each student's own. With two, we cannot tell whose work is whose."""
    accounts: dict[str, set[str]] = {student: set() for student in record.names}
    for notebook in notebooks.values():
        inside, account = (
            record.find_student(notebook.student),
            _account(namer.stamp(notebook.file.name)),
        )
        if inside and account and inside in (namer.handed_in_by(notebook.file.name) or {inside}):
            accounts[inside].add(account)
    return accounts


def _settle(
    disputed: list[tuple[str, str, str]],
    notebooks: Mapping[str, ReturnedNotebook],
    matches: Matches,
) -> None:
    """Files that a person, not a platform, named for one student, with another's ID inside."""
    answered = {
        student for student, own in matches.notebooks.items() if any(p.cells for p in own.values())
    }
    for kept, inside, sender in disputed:
        clash = f"{notebooks[kept].file.name} is named for {sender} but has the ID {inside} inside"
        # Only a student's own sheet shows that a second one with their ID is not theirs.
        owner = sender if inside in answered else inside
        if owner in answered:
            clash += ", and was not graded."
        else:
            matches.notebooks[owner][kept] = notebooks[kept]
            clash += f". It was graded for {owner}."
        matches.notes[sender].append(Note(OTHERS_NUMBERS, private=clash))
        matches.notes[inside].append(Note(_IN_ANOTHERS_FILE, private=clash))


def keep_and_match(
    record: Record, arrived: Sequence[ReturnedNotebook], say: Callable[[str], None]
) -> Matches:
    """Keep the new files in the course, and find the owners of all that were ever returned."""
    files = keep(record, (notebook.file for notebook in arrived), say)
    return match(record, {kept: read_notebook(file) for kept, file in files})
