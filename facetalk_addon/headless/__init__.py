"""What the commands do, with no window. Each `run_NAME.py` is given the options of `cli/NAME.py`.

The command line imports these to start, so they import Blender and what is slow only when they run.
"""
