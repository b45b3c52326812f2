"""A NEXUS matrix as a table for `identify`: taxa are scenarios, characters are boxes, and states are outcomes."""

from collections import Counter

from boxwise.io.tables.nexus.matrix import Format, States, read_matrix
from boxwise.io.tables.nexus.syntax import Block, Command, blocks_of, unquoted
from boxwise.model.errors import InputError, excerpt
from boxwise.model.kinds.identify import Identify
from boxwise.model.layout.draft import Draft
from boxwise.model.layout.options import DROP, TableOptions, Terms
from boxwise.model.layout.selection import Selector
from boxwise.model.text import counted
from boxwise.model.uncertainty import UNKNOWN, Either


def read_nexus(text: str, options: TableOptions) -> Draft:
    """The matrix of a DATA or CHARACTERS block, under the labels that the file gives its characters and states."""
    options.refuse("a NEXUS file", but=["encoding", "sheet", "columns", "ignore", "empty"])
    blocks = blocks_of(text)
    block = _chosen_block(blocks, options.sheet)
    form, taxa = Format(block), _taxa(blocks, block)
    names, rows = read_matrix(block, form, taxa)
    headings: list[str] = []
    if "TRANSPOSE" in form.switches:
        headings, rows = names, list(map(list, zip(*rows, strict=True)))
    elif names:
        taxa = names
    gap = _gap_label(blocks, form, options)
    boxes, labels = _characters(block, form, headings, len(rows[0]), gap or form.gap)
    kept = _kept_characters(block, boxes, options)

    def cell(states: States, box: int) -> str | Either:
        if not states or (gap is None and form.gap in states):
            return UNKNOWN
        shown = [labels[box].get(state, state) for state in states]
        return shown[0] if len(shown) == 1 else Either(shown)

    draft = Draft([[cell(row[box], box) for box in kept] for row in rows], [boxes[box] for box in kept], taxa or None)
    draft.stated = Terms(Identify.name)
    counts = Counter(row[box] for row in rows for box in kept)
    several = sum(count for states, count in counts.items() if len(states) > 1)
    draft.remarks = [f"NEXUS, with {counted(counts[()], 'missing cell')} and {several:,} of several states"]
    draft.remarks += ["equal weights"]
    if gaps := sum(count for states, count in counts.items() if form.gap in states):
        meaning = "unknown (--empty LABEL makes a gap an outcome)" if gap is None else f"the outcome {excerpt(gap)}"
        draft.remarks.append(f"{counted(gaps, 'gap')} as {meaning}")
    return draft


def _gap_label(blocks: list[Block], form: Format, options: TableOptions) -> str | None:
    """None if a gap is unknown, as it is by default in NEXUS.

    A gap says that a character does not apply. But a taxon that is "awned or awnless" lists only its awns' positions
    and no gap, so a key that branched on gaps would lead its awnless specimens astray.
    """
    if options.empty is not None:
        if not (label := str(options.empty).strip()) or label == DROP:
            raise InputError(f"for a NEXUS file, --empty takes a label for its gaps, not {excerpt(label)}")
        return label
    is_state = any(block.settings("OPTIONS").get("GAPMODE", "").upper() == "NEWSTATE" for block in blocks)
    return form.gap if is_state and form.gap not in options.unknown_marks else None


def _chosen_block(blocks: list[Block], sheet: str | int | None) -> Block:
    """The one block with a matrix, or the one that `--sheet` names by its place or title."""
    found = [block for block in blocks if block.name in ("DATA", "CHARACTERS") and "MATRIX" in block.commands]
    if not found:
        raise InputError("the NEXUS file has no DATA or CHARACTERS block with a MATRIX")
    if sheet is None and len(found) == 1:
        return found[0]
    for place, block in enumerate(found, 1):
        if str(sheet) in (str(place), *_labels(block.commands.get("TITLE"))):
            return block
    raise InputError(
        f"the file has {counted(len(found), 'matrix', 'matrices')}; give --sheet a place from 1, or a TITLE"
    )


def _labels(command: Command | None) -> list[str]:
    return [] if command is None else [unquoted(word) for word in command.words() if word != ","]


def _taxa(blocks: list[Block], block: Block) -> list[str]:
    """The block's own TAXLABELS, or else the last before it."""
    before = blocks[: blocks.index(block) + 1]
    return _labels(next((b.commands["TAXLABELS"] for b in reversed(before) if "TAXLABELS" in b.commands), None))


def _characters(
    block: Block, form: Format, headings: list[str], count: int, gap: str
) -> tuple[list[str], list[dict[str, str]]]:
    """Each character's name, and the label of each of its symbols."""
    names = dict(enumerate(_labels(block.commands.get("CHARLABELS")) or headings))
    if len(names) > count:
        raise block.commands["CHARLABELS"].error(f"CHARLABELS has {len(names)} labels for {count} characters")
    states: dict[int, list[str]] = {}
    for command in filter(None, map(block.commands.get, ("STATELABELS", "CHARSTATELABELS"))):
        for number, *words in command.entries():
            box = _character(command, number, count)
            if command.name == "CHARSTATELABELS":
                slash = words.index("/") if "/" in words else len(words)
                names[box], words = " ".join(map(unquoted, words[:slash])), words[slash + 1 :]
            states[box] = list(map(unquoted, words))
    labels = []
    for box in range(count):
        named = dict(zip(form.symbols, states.get(box, []), strict=False))
        labels.append(_distinct({s: named.get(s) or s for s in form.symbols} | {form.gap: gap}, named))
    boxes = {str(box + 1): names.get(box) or f"character {box + 1}" for box in range(count)}
    return list(_distinct(boxes, boxes).values()), labels


def _distinct(labels: dict[str, str], given: dict[str, str]) -> dict[str, str]:
    """Programs cut labels short, which can make two alike. Each of those that was `given` gets its key after it."""
    uses = Counter(labels.values())
    alike = {key for key, label in labels.items() if uses[label] > 1 and key in given}
    distinct = {key: f"{label} ({key})" if key in alike else label for key, label in labels.items()}
    return distinct if len(set(distinct.values())) == len(distinct) else {key: key for key in labels}


def _character(command: Command, number: str, count: int) -> int:
    if not (number.isascii() and number.isdigit() and len(number) < 12 and 1 <= int(number) <= count):
        raise command.error(f"{command.name} names {excerpt(number)}, which is no character from 1 to {count}")
    return int(number) - 1


def _kept_characters(block: Block, boxes: list[str], options: TableOptions) -> list[int]:
    """Those that neither the file's ELIMINATE nor the caller leaves out."""
    selector = Selector(dict(enumerate(boxes)))
    left_out = set(selector.many(options.ignore, "ignore"))
    if command := block.commands.get("ELIMINATE"):
        for run in "-".join(part.strip() for part in command.text.split("-")).split():
            ends = [len(boxes) - 1 if end == "." else _character(command, end, len(boxes)) for end in run.split("-")]
            left_out.update(range(ends[0], ends[-1] + 1))
    wanted = range(len(boxes)) if options.columns is None else selector.many(options.columns, "columns")
    return [box for box in wanted if box not in left_out]
