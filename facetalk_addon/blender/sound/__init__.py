"""A line's sound in the sequencer, and Blender's audio decoders."""
