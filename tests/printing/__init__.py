"""Data sheets of known values in seeded styles, printed by Chromium, LibreOffice and pdflatex."""
