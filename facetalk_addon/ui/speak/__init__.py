"""What to say and how, as `scene.facetalk`, and the Speak button. The other features use both."""
