"""eSpeak NG, which gives every voice and the aligner their pronunciations."""
