"""Response spectra of accelerograms."""
