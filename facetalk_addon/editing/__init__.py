"""Keep the user's hand edits when a line is generated again. None of this needs Blender.

A line stores a baseline of the keys that it generated on each F-curve. A redo picks out the line's
keys (ownership), takes whatever differs from the baseline as edits (edits.find_edits), moves those
with their words (time_warp), and lays them over the new keys (edits.merge), which become the next
baseline. docs/keeping-edits.md has the details and an example.
"""
