"""What the notebooks use: checks, a high-precision reference, plots, sliders and data."""

# `histolib reproduce` alone sets these.
EXPORT_VARIABLE = "HISTOLIB_FIGURE_DIR"  # the folder that takes new figure files
FORMATS_VARIABLE = "HISTOLIB_FIGURE_FORMATS"  # their formats besides PDF and PNG
_EARLIER_VARIABLE = "HISTOLIB_EARLIER_FIGURES"  # the folder that holds those of the last run
