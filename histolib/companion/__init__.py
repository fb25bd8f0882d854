"""What the notebooks use: checks, a high-precision reference, plots, sliders and data."""

# Names the folder for figure files. `histolib reproduce` alone sets it.
EXPORT_VARIABLE = "HISTOLIB_FIGURE_DIR"
