"""Turn a Performance into keyframes, keeping the user's animation and hand edits."""
