"""What changed, as lines for a terminal."""

from vrptw_islands.driver.outputs.changes import Changes
from vrptw_islands.driver.outputs.hand_outs import OwnColumns, is_phone
from vrptw_islands.driver.outputs.wording import label

_MOST_LISTED = 40


def change_lines(changes: Changes) -> list[str]:
    problem, to_ring = changes.problem, changes.to_ring()
    own, lines = OwnColumns(problem), ["What changed:", *(f"  {sentence}" for sentence in changes.sentences())]
    if to_ring:
        lines.append(f"Customers to ring: {len(to_ring)}.")
    for change in to_ring[:_MOST_LISTED]:
        cells = own.at(change.stop)
        shown = [text for name, text in cells if problem.source.shown is not None or is_phone(name)]
        who = ", ".join(
            label(text, 60) for text in (problem.ids[change.stop], own.customer_at(change.stop), *shown) if text != ""
        )
        was = f"was {changes.slot_in_words(change.old)}" if change.old else "new"
        lines.append(f"  {who}: {changes.slot_in_words(change.new) or 'left out'} ({was})")
    if others := to_ring[_MOST_LISTED:]:
        lines.append(f"  The JSON, the workbook and the report have {len(others):,} more.")
    return lines
