"""A head from a front photo and a profile. `fit_photos.py` shows the whole flow."""
