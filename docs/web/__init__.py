"""The web edition: the Sphinx extensions that turn the notebooks and the docs into a site."""
