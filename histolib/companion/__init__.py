"""What the notebooks use: checks, a high-precision reference, plots, sliders and data."""

# The folder for figure files, and their further formats. `histolib reproduce` alone sets these.
EXPORT_VARIABLE = "HISTOLIB_FIGURE_DIR"
FORMATS_VARIABLE = "HISTOLIB_FIGURE_FORMATS"
