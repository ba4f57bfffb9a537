"""The skin simulation: flesh as masses and springs, pulled by muscles."""
